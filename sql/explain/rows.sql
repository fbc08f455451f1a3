-- One row per source row of a failure or a replacement of the item.
with events as (
    select asset, component, source_file, sheet, source_row, kind, started_at, ended_at, downtime_hours, cost,
        left(description, 40) as description
    from work_orders
    where kind in ('failure', 'replacement') and strftime(started_at, '%Y-%m') <= $period
    union all by name
    select * exclude (count), nullif(count, 1) as count from internal.undated
)

select * exclude (asset, component) from events where asset = $asset and component is not distinct from $component
order by started_at, age_hours, source_file, source_row
