-- One row per doubt about how long a failure lasted, or which orders belong to it.
-- sources: left_open, monthly, numbered_orders, observed_assets, repair_stages, stoppages
create or replace temp view stoppage_doubts as
with not_closed as (
    select source_file, source_row, sheet, asset,
        'left_open' as code, started_at as dated, strftime(ended_at, '%Y-%m-%d') as value
    from left_open
    join numbered_orders using (order_row)
),

long_downtimes as (
    select
        source_file, source_row, sheet, asset, 'long_downtime' as code, started_at as dated,
        round(downtime_hours / 24)::integer::text as value
    from numbered_orders
    where downtime_hours > 31 * 24 and kind in ('failure', 'replacement') and order_row not in (from left_open)
),

staged as (
    select
        arg_min(source_file, started_at) as source_file, arg_min(source_row, started_at) as source_row,
        arg_min(sheet, started_at) as sheet, asset, 'repair_stages' as code, min(started_at) as dated,
        asset as field, count(*)::text as value
    from repair_stages
    join numbered_orders using (order_row)
    group by asset
),

-- A burst of alarms within a day is one failure. More than that is a column read wrongly, or orders left open.
-- With a fifth of all failure orders in them, these decide the figures on page one.
merged as (
    select
        source_file, source_row, sheet, asset,
        case
            when 5 * sum(orders) over () >= (select sum(orders) from stoppages where failed) then 'many_orders_merged'
            else 'orders_merged'
        end as code,
        stoppages.started_at as dated, asset as field, orders::text as value
    from stoppages
    join numbered_orders using (order_row)
    where failed and (orders >= 100 or (orders >= 20 and coalesce(repair_hours > 24, true)))
),

-- One or two long orders have findings of their own. With a fifth of all downtime, these decide page one.
mostly_down as (
    select
        asset,
        case
            when 5 * sum(sum(failure_hours)) over () >= (select sum(failure_hours) from monthly) then 'down_half_its_life'
            else 'mostly_down'
        end as code,
        asset as field, round(100 * sum(failure_hours) / sum(required_hours))::integer || '%' as value
    from monthly
    join observed_assets using (asset_id)
    group by asset
    having 2 * sum(failure_hours) >= sum(required_hours) and sum(required_hours) > 0 and sum(failures) >= 3
)

from not_closed
union all by name from long_downtimes
union all by name from staged
union all by name from merged
union all by name from mostly_down
