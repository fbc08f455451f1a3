select unit_id, hours from failure_times order by unit_id, hours
