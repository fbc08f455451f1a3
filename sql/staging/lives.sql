-- One row per life that the fits use. An item's lives stand in the order of `position`.
-- sources: dated_lives, undated_lives
create or replace temp view lives as
select item_id, hours, ended_by, born_at, ended_at, epoch(born_at) as position
from dated_lives
where hours > 0 and lost_row is null
union all
select item_id, hours, ended_by, null, null, coalesce(age_hours, record_row) from undated_lives where hours > 0
