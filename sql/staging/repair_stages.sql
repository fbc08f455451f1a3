-- One row per failure order whose repair goes on in the next order of its item, which starts at `next_at`.
-- Some logs write one repair as several rows, hours apart: diagnosis, waiting for parts, closing.
-- sources: stop_orders, work_orders
-- variables: finds_stages, stage_words
create or replace temp table repair_stages as
with gaps as (
    select
        order_row, asset, stated_component, started_at,
        lead(order_row) over by_time as next_row,
        lead(started_at) over by_time as next_at,
        epoch(next_at - coalesce(up_at, started_at)) / 3600 as hours,
        next_at > reach as is_apart,
        is_apart and hours <= 24 as is_close
    from stop_orders
    where failed and start_is_timed and getvariable('finds_stages')
    window by_time as (partition by asset, stated_component order by started_at, order_row)
),

-- An episode is a run of orders with at most a day between them. This is the last order of each.
episodes as (
    select
        asset, stated_component, hours,
        coalesce(lag(is_close) over (partition by asset, stated_component order by started_at), false) as has_stages
    from gaps
    where is_apart is not false
    qualify is_close is not true
),

counted as (
    select
        asset, stated_component, grouping(asset) = 1 as is_whole_log,
        count_if(has_stages) as staged, count_if(not has_stages) as plain, median(hours) as hours_apart
    from episodes
    group by grouping sets ((asset, stated_component), ())
),

-- Where most episodes have several rows, and lie a week or more apart, that is how repairs are written.
-- One item must show it more than any would by chance, at the share of such episodes among the other items.
habits as (
    select own.asset, own.stated_component, own.is_whole_log
    from counted as own
    join counted as whole on whole.is_whole_log
    where own.staged >= 3 and own.staged >= 3 * own.plain and own.hours_apart >= 7 * 24 and (
        own.is_whole_log
        or pow(
            (whole.staged - own.staged) / (whole.staged + whole.plain - own.staged - own.plain + 1),
            own.staged - own.plain
        ) * (select count(*) from counted) < 0.3
    )
)

select gaps.order_row, next_at
from gaps
join work_orders as this on this.rowid = gaps.order_row
join work_orders as next on next.rowid = gaps.next_row
left join habits
    on habits.asset = gaps.asset and habits.stated_component is not distinct from gaps.stated_component
where is_close and (
    habits.asset is not null
    or exists (from habits where is_whole_log)
    or (this.order_id = next.order_id and length(this.order_id) > 2)  -- a small number may be counted anew each day
    or regexp_matches(lower(strip_accents(next.description)), getvariable('stage_words'))
)
