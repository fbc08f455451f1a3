-- One row per life, in the order in which each item lived them.
select
    item_id,
    hours,
    ended_by = 'failure' as failed,
    ended_by = 'replacement' as is_replaced,
    entry_hours,
    last_working_hours,
    failure_mode
from lives
order by item_id, position, hours, failed
