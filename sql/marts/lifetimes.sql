-- One row per life of an item, ended by a failure or suspended.
-- sources: items, lives
select
    asset, component, hours, ended_by = 'failure' as failed, born_at as started_at, ended_at, ended_by,
    entry_hours, last_working_hours, began_with, failure_mode, usage, usage_unit
from lives
join items using (item_id)
