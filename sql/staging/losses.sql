-- One row per failure, dated or not, with what it lost. Its downtime leaves out time outside the shifts.
-- sources: calendar_clock, internal.undated, stoppages, undated_lives
-- variables: cutoff
create or replace temp macro hours_before_cutoff(from_seconds, to_seconds) as
greatest(least(to_seconds, scheduled_at(getvariable('cutoff'))) - from_seconds, 0) / 3600;

create or replace temp view losses as
select
    item_id,
    repair_hours,
    case when repair_hours is not null then (to_seconds - from_seconds) / 3600 end as down_hours,
    case when to_seconds is not null then hours_before_cutoff(from_seconds, to_seconds) end as down_hours_so_far,
    cost,
    true as is_dated,
    epoch(started_at) as position
from stoppages
where failed
union all
select item_id, downtime_hours, downtime_hours, downtime_hours, cost, false, coalesce(undated_lives.age_hours, record_row)
from undated_lives
join internal.undated as undated on undated.rowid = undated_lives.record_row
where ended_by = 'failure'
