-- One row per failure or planned replacement: the orders of an item that overlap or follow each other closely.
-- `from_seconds` and `to_seconds` are its downtime on the scheduled clock.
create or replace temp table stoppages as
with child_costs as (
    select min(parent.rowid) as order_row, any_value(child.cost) as cost
    from work_orders as child
    join work_orders as parent on parent.order_id = child.parent_order_id and parent.asset = child.asset
    where child.kind not in ('failure', 'replacement') and parent.kind = 'failure' and child.started_at < getvariable('cutoff')
    group by child.rowid
),

-- Where a log gives days and durations but no times, one day's stoppages of an asset are laid end to end if they fit.
delays as (
    select
        rowid as order_row,
        sum(downtime_hours) over (same_day order by component, rowid) - downtime_hours as hours
    from work_orders
    where not start_is_timed and downtime_hours is not null and kind in ('failure', 'replacement')
    window same_day as (partition by asset, started_at)
    qualify sum(downtime_hours) over same_day <= 24
),

orders as (
    select
        items.item_id,
        work_orders.rowid as order_row,
        kind = 'failure' as failed,
        started_at,
        start_is_timed,
        downtime_hours,
        coalesce(work_orders.cost + children.cost, work_orders.cost, children.cost) as cost,
        coalesce(delays.hours, 0) as delay_hours,
        case when downtime_hours is not null and start_is_timed then ended_at end as up_at,
        -- An order without a time may have been at any time of its day.
        case
            when start_is_timed then coalesce(up_at, started_at) + to_seconds(getvariable('merge_gap_seconds'))
            else plus_hours(started_at, greatest(downtime_hours, 24)) - interval 1 second
        end as reach
    from work_orders
    join items on items.asset = work_orders.asset and items.component is not distinct from work_orders.component
    left join (select order_row, sum(cost) as cost from child_costs group by order_row) as children
        on children.order_row = work_orders.rowid
    left join delays on delays.order_row = work_orders.rowid
    where kind in ('failure', 'replacement') and started_at < getvariable('cutoff')
),

marked as (
    select *, coalesce(started_at > max(reach) over earlier, true) as is_first
    from orders
    window earlier as (partition by item_id order by started_at, order_row rows between unbounded preceding and 1 preceding)
),

numbered as (
    select *, count_if(is_first) over (partition by item_id order by started_at, order_row rows unbounded preceding)::integer as number
    from marked
),

merged as (
    select
        item_id,
        number,
        bool_or(failed) as is_failure,
        bool_or(start_is_timed) as is_timed,
        count(*) as orders,
        sum(cost) as total_cost,
        coalesce(arg_min(order_row, started_at) filter (failed), min(order_row)) as first_row,
        coalesce(
            min(started_at) filter (failed and start_is_timed),
            min(started_at) filter (start_is_timed),
            min(started_at) filter (failed),
            min(started_at)
        ) as began_at,
        min(downtime_hours) as only_hours,
        max(up_at) as last_up_at,
        -- The end is unknown if the last thing heard of the failure is an order without one.
        max(started_at) filter (failed and downtime_hours is null and start_is_timed) as last_open_at,
        count(*) filter (failed and downtime_hours is null) as open_orders,
        min(delay_hours) as first_delay_hours,
        max(epoch(started_at) / 3600 + delay_hours + downtime_hours) as end_hours
    from numbered
    group by item_id, number
),

timed as (
    select
        *,
        case when is_timed and last_up_at > coalesce(last_open_at, '-infinity') then greatest(last_up_at, began_at) end as up_at,
        case
            when orders = 1 then only_hours
            when is_timed then (elapsed_at(up_at) - elapsed_at(began_at)) / 3600
            when open_orders = 0 then round((end_hours - epoch(began_at) / 3600 - first_delay_hours) * 3600, 3) / 3600
        end as hours
    from merged
)

select
    item_id,
    number,
    is_failure as failed,
    began_at as started_at,
    case when is_timed then up_at else plus_hours(began_at, hours) end as restored_at,
    hours as repair_hours,
    scheduled_at(began_at) + case when is_timed then 0 else round(first_delay_hours * 3600, 3) end as from_seconds,
    case when is_timed then scheduled_at(up_at) else from_seconds + round(hours * 3600, 3) end as to_seconds,
    total_cost as cost,
    orders,
    first_row as order_row
from timed
