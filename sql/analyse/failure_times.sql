-- One row per unit and failure, with the hours observed until then.
select unit_id, hours
from failure_times
order by unit_id, hours
