-- One row per run whose item's age is known: `entry_hours` at its start, `hours` at its end.
-- A minor repair does not restart the age, so the run after it enters at the age of that failure.
-- sources: dated_runs
create or replace temp view dated_lives as
with patched_items as (
    select distinct item_id from dated_runs where began_with = 'minor_repair'
),

-- A part is in place from one renewal to the next. Part 0 was there before observation began, at an unknown age.
numbered as (
    select
        *,
        count_if(began_with <> 'minor_repair') over (
            partition by item_id, span_from_at order by started_at, order_row rows unbounded preceding
        ) as part
    from dated_runs
    semi join patched_items using (item_id)
),

aged as (
    select * exclude (part) replace (
        entry_hours + coalesce(sum(entry_hours + hours) over earlier, 0) as entry_hours,
        entry_usage + coalesce(sum(entry_usage + usage) over earlier, 0) as entry_usage
    )
    from numbered
    where part > 0
    window earlier as (
        partition by item_id, span_from_at, part order by started_at, order_row
        rows between unbounded preceding and 1 preceding
    )
    qualify count(lost_row) over earlier = 0
)

select
    item_id, born_at, ended_at, ended_by, began_with, failure_mode, next_order_row, lost_row,
    entry_hours,
    entry_hours + hours as hours,
    entry_usage + usage as usage
from (from aged union all from dated_runs anti join patched_items using (item_id))
