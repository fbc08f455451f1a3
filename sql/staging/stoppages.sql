-- One row per failure or planned replacement: the orders of an item that overlap or follow each other closely.
-- `from_seconds` and `to_seconds` are its recorded downtime on the scheduled clock, which ends at `known_until`.
-- `order_row` is its first order.
-- sources: calendar_clock, items, left_open, work_orders
-- variables: cutoff, has_calendar, merge_gap_seconds
create or replace temp table stoppages as
with child_costs as (
    select min(parent.rowid) as order_row, any_value(child.cost) as cost
    from work_orders as child
    join work_orders as parent on parent.order_id = child.parent_order_id and parent.asset = child.asset
    where child.kind not in ('failure', 'replacement') and parent.kind = 'failure'
        and child.started_at < getvariable('cutoff')
    group by child.rowid
),

-- Where a log gives days and durations but no times, an asset's stoppages of one day are laid end to end,
-- if that lets them all start on that day.
delays as (
    select
        rowid as order_row,
        sum(downtime_hours) over (same_day order by component, rowid) - downtime_hours as hours
    from work_orders
    where not start_is_timed and downtime_hours is not null and kind in ('failure', 'replacement')
    window same_day as (partition by asset, started_at)
    qualify sum(downtime_hours) over same_day - max(downtime_hours) over same_day < 24
),

orders as (
    select
        items.item_id,
        work_orders.rowid as order_row,
        kind = 'failure' as failed,
        started_at,
        start_is_timed,
        case when left_open.order_row is null then downtime_hours end as down_hours,
        coalesce(work_orders.cost + children.cost, work_orders.cost, children.cost) as cost,
        coalesce(delays.hours, 0) as delay_hours,
        case when down_hours is not null and start_is_timed then ended_at end as up_at,
        -- An order without a time may have been at any time of its day.
        case
            when start_is_timed then coalesce(up_at, started_at) + to_seconds(getvariable('merge_gap_seconds'))
            else plus_hours(started_at, greatest(down_hours, 24)) - interval 1 second
        end as reach
    from work_orders
    join items on items.asset = work_orders.asset and items.component is not distinct from work_orders.component
    left join (select order_row, sum(cost) as cost from child_costs group by order_row) as children
        on children.order_row = work_orders.rowid
    left join left_open on left_open.order_row = work_orders.rowid
    left join delays on delays.order_row = work_orders.rowid
    where kind in ('failure', 'replacement') and started_at < getvariable('cutoff')
),

-- Most orders stand alone, and are spared the grouping.
marked as materialized (
    select
        *,
        coalesce(started_at > max(reach) over earlier, true)
            and coalesce(lead(started_at) over by_time > reach, true) as is_alone
    from orders
    window
        by_time as (partition by item_id order by started_at, order_row),
        earlier as (by_time rows between unbounded preceding and 1 preceding)
),

-- A replacement that starts with a failure, or during it, is its repair. One that was already under way is not.
opening as (
    select
        *,
        case when failed or not start_is_timed then reach
            else started_at + to_seconds(getvariable('merge_gap_seconds')) end
            as reach_for_failures,
        coalesce(
            started_at > case when failed then max(reach_for_failures) over earlier else max(reach) over earlier end,
            true
        ) as is_first
    from marked
    where not is_alone
    window earlier as (
        partition by item_id order by started_at, order_row rows between unbounded preceding and 1 preceding
    )
),

grouped as (
    select *,
        count_if(is_first) over (partition by item_id order by started_at, order_row rows unbounded preceding) as run
    from opening
),

merged as (
    select
        item_id,
        bool_or(failed) as is_failure,
        bool_or(start_is_timed) as is_timed,
        count(*) as orders,
        sum(cost) as total_cost,
        arg_min(order_row, (not failed, started_at, order_row)) as first_row,
        arg_min(started_at, (not start_is_timed, not failed, started_at)) as began_at,
        min(delay_hours) as first_delay_hours,
        case when max(up_at) >= began_at then max(up_at) end as last_up_at,
        greatest(round(case
            when is_timed then elapsed_at(last_up_at) - elapsed_at(began_at)
            else max(epoch(started_at) + (delay_hours + down_hours) * 3600) - epoch(began_at) - first_delay_hours * 3600
        end, 3), 0) / 3600 as hours,
        -- The end is unknown if the last thing heard of the failure is an order without one.
        case
            when is_timed
            then last_up_at
                > coalesce(max(started_at) filter (failed and start_is_timed and up_at is null), '-infinity')
            else count(*) filter (failed and down_hours is null) = 0 and count(down_hours) > 0
        end as is_restored
    from grouped
    group by item_id, run
),

all_stoppages as (
    select
        item_id, failed, start_is_timed, 1 as orders, cost, order_row, started_at, delay_hours, up_at, down_hours,
        true as is_restored
    from marked
    where is_alone
    union all
    select
        item_id, is_failure, is_timed, orders, total_cost, first_row, began_at, first_delay_hours, last_up_at,
        case when is_restored or hours > 0 then hours end, is_restored
    from merged
)

select
    item_id,
    order_row,
    failed,
    started_at,
    case when start_is_timed then up_at else plus_hours(started_at, down_hours) end as known_until,
    case when is_restored then down_hours end as repair_hours,
    scheduled_at(started_at) + case when start_is_timed then 0 else round(delay_hours * 3600, 3) end as from_seconds,
    case
        when down_hours is not null and start_is_timed and getvariable('has_calendar')
        then greatest(scheduled_at(up_at), from_seconds)
        else from_seconds + round(down_hours * 3600, 3)
    end as to_seconds,
    cost,
    orders
from all_stoppages
