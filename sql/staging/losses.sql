-- One row per failure, dated or not, with what it lost. `down_hours` leaves out time outside the shifts.
create or replace temp view losses as
select item_id, repair_hours, (to_seconds - from_seconds) / 3600 as down_hours, cost, true as is_dated
from stoppages
where failed
union all
select item_id, downtime_hours, downtime_hours, cost, false
from undated_lives
join internal.undated as undated on undated.rowid = undated_lives.record_row
where ended_by = 'failure'
