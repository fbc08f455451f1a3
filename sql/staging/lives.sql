-- One row per life that the fits use, watched from the age `entry_hours` to the age `hours`.
-- An item's lives stand in the order of `position`.
-- sources: dated_lives, undated_lives
create or replace temp view lives as
select
    item_id, epoch(born_at) as position, hours, entry_hours, null::double as last_working_hours,
    ended_by, failure_mode, began_with, born_at, ended_at, usage
from dated_lives
where hours > entry_hours and lost_row is null
union all
select
    item_id, coalesce(age_hours, record_row), hours, entry_hours, last_working_hours,
    ended_by, failure_mode, began_with, null, null, null
from undated_lives
where hours > entry_hours
