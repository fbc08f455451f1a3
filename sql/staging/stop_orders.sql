-- One row per order of a failure or a planned replacement, up to the cutoff.
-- Another order of its item that starts by `reach` is part of the same stoppage.
-- sources: left_open, numbered_orders
-- variables: cutoff, merge_gap_seconds
create or replace temp table stop_orders as
with child_costs as (
    select min(parent.order_row) as order_row, any_value(child.cost) as cost
    from numbered_orders as child
    join numbered_orders as parent on parent.order_id = child.parent_order_id and parent.asset = child.asset
    where child.kind not in ('failure', 'replacement') and parent.kind = 'failure'
        and child.started_at < getvariable('cutoff')
    group by child.order_row
),

-- Where a log gives days and durations but no times, an asset's stoppages of one day are laid end to end,
-- if that lets them all start on that day.
delays as (
    select
        order_row,
        sum(downtime_hours) over (same_day order by component, order_row) - downtime_hours as hours
    from numbered_orders
    where not start_is_timed and downtime_hours is not null and kind in ('failure', 'replacement')
    window same_day as (partition by asset, started_at)
    qualify sum(downtime_hours) over same_day - max(downtime_hours) over same_day < 24
)

select
    order_row,
    asset,
    component,
    stated(component, component_source) as stated_component,
    kind = 'failure' as failed,
    started_at,
    start_is_timed,
    case when left_open.order_row is null then downtime_hours end as down_hours,
    coalesce(orders.cost + children.cost, orders.cost, children.cost) as cost,
    coalesce(delays.hours, 0) as delay_hours,
    case when down_hours is not null and start_is_timed then ended_at end as up_at,
    -- An order without a time may have been at any time of its day.
    case
        when start_is_timed then coalesce(up_at, started_at) + to_seconds(getvariable('merge_gap_seconds'))
        else plus_hours(started_at, greatest(down_hours, 24)) - interval 1 second
    end as reach,
    work_done,
    renews,
    failure_mode
from numbered_orders as orders
left join (select order_row, sum(cost) as cost from child_costs group by order_row) as children using (order_row)
left join left_open using (order_row)
left join delays using (order_row)
where kind in ('failure', 'replacement') and started_at < getvariable('cutoff')
