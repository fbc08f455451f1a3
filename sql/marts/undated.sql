-- One row per record of an age or an interval that stands.
-- sources: read_records
select
    asset, component, kind, age_hours, time_to_failure_hours, count, nullif(downtime_hours, 0) as downtime_hours, cost,
    component_source, failure_mode, entry_hours, last_working_hours,
    source_file, source_row, nullif(sheet, '') as sheet
from read_records
where outcome = 'record' and started_at is null
order by record_id
