-- One row per failure order whose end is not believed, because its item goes on failing meanwhile: it was
-- running, and nobody closed the order. An order of over a month needs one such day. One of over a week needs
-- three, and must last a hundred times the usual repair.
-- sources: numbered_orders
-- variables: cutoff
create or replace temp table left_open as
with failures as not materialized (
    select
        order_row, asset, stated(component, component_source) as component,
        started_at, ended_at, downtime_hours
    from numbered_orders
    where kind = 'failure' and started_at < getvariable('cutoff')
),

long_ones as (
    select *
    from failures
    where downtime_hours > least(greatest(100 * (select median(downtime_hours) from failures), 7 * 24), 31 * 24)
)

select long_ones.order_row
from long_ones
join failures as later
    on later.asset = long_ones.asset
    and later.component is not distinct from long_ones.component
    and later.started_at::date > long_ones.started_at::date
    and later.started_at < long_ones.ended_at
group by long_ones.order_row
having count(distinct later.started_at::date)
    >= case when any_value(long_ones.downtime_hours) > 31 * 24 then 1 else 3 end
