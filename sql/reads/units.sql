-- One row per unit of a trend test, with its failures in each half of its running time and in the last quarter.
select
    unit_id, assets.asset, items.component, end_hours,
    count(hours)::integer as failures,
    count(*) filter (hours <= end_hours / 2) as early_failures,
    count(*) filter (hours > end_hours / 2) as late_failures,
    count(*) filter (hours > end_hours * 0.75) as recent_failures
from units
join assets using (asset_id)
left join items using (item_id)
left join failure_times using (unit_id)
group by unit_id, assets.asset, items.component, end_hours
order by unit_id
