-- One row per failure order whose repair goes on in the next order of its item, which starts at `next_at`.
-- Some logs write one repair as several rows, hours apart: diagnosis, waiting for parts, closing.
-- sources: numbered_orders, stop_orders
-- variables: finds_stages, stage_words
create or replace temp table repair_stages as
with gaps as (
    select
        order_row, asset, stated_component,
        lead(order_row) over by_time as next_row,
        lead(started_at) over by_time as next_at,
        epoch(next_at - coalesce(up_at, started_at)) / 3600 as hours,
        next_at > reach and hours <= 24 as is_close,
        -- An episode is a run of orders with at most a day between them.
        coalesce(hours > 24, true) as ends_episode,
        coalesce(
            started_at > lag(reach) over by_time
                and started_at <= lag(coalesce(up_at, started_at)) over by_time + interval 24 hour,
            false
        ) as has_stages
    from stop_orders
    where failed and start_is_timed and getvariable('finds_stages')
    window by_time as (partition by asset, stated_component order by started_at, order_row)
),

counted as (
    select
        asset, stated_component, grouping(asset) = 1 as is_whole_log,
        count_if(has_stages) as staged,
        count_if(not has_stages) as plain,
        avg((hours >= 7 * 24)::int) >= 0.5 as lie_apart
    from gaps
    where ends_episode
    group by grouping sets ((asset, stated_component), ())
),

-- Where most episodes have several rows, and lie a week or more apart, that is how repairs are written.
-- One item must show it more than any would by chance, at the share of such episodes among the other items.
habits as (
    select own.asset, own.stated_component, own.is_whole_log
    from counted as own
    join counted as whole on whole.is_whole_log
    where own.staged >= 3 and own.staged >= 3 * own.plain and own.lie_apart and (
        own.is_whole_log
        or pow(
            (whole.staged - own.staged) / (whole.staged + whole.plain - own.staged - own.plain + 1),
            own.staged - own.plain
        ) * (select count(*) from counted) < 0.3
    )
),

close_gaps as materialized (
    from gaps where is_close
)

select gaps.order_row, next_at
from close_gaps as gaps
join numbered_orders as this on this.order_row = gaps.order_row
join numbered_orders as next on next.order_row = gaps.next_row
left join habits
    on habits.asset = gaps.asset and habits.stated_component is not distinct from gaps.stated_component
where habits.asset is not null
    or exists (from habits where is_whole_log)
    or (this.order_id = next.order_id and length(this.order_id) > 2)  -- a small number may be counted anew each day
    or regexp_matches(lower(strip_accents(next.description)), getvariable('stage_words'))
