-- One row per failure order whose end is not believed. It lasts over a week and a hundred times the usual repair,
-- while its item goes on failing on three other days: the item was running, and nobody closed the order.
create or replace temp table left_open as
with failures as not materialized (
    select rowid as order_row, asset, component, started_at, ended_at, downtime_hours
    from work_orders
    where kind = 'failure' and started_at < getvariable('cutoff')
),

long_ones as (
    select *
    from failures
    where downtime_hours > 7 * 24 and downtime_hours > 100 * (select median(downtime_hours) from failures)
)

select long_ones.order_row
from long_ones
join failures as later
    on later.asset = long_ones.asset
    and later.component is not distinct from long_ones.component
    and later.started_at::date > long_ones.started_at::date
    and later.started_at < long_ones.ended_at
group by long_ones.order_row
having count(distinct later.started_at::date) >= 3
