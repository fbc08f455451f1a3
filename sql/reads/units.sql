-- One row per unit of a trend test, with its rate of failures in each half of its history and in the last quarter.
select
    unit_id, assets.asset, items.component, end_hours,
    count(hours)::integer as failures,
    count(*) filter (hours <= end_hours / 2) / (years / 2) as early_failures_per_year,
    count(*) filter (hours > end_hours / 2) / (years / 2) as late_failures_per_year,
    count(*) filter (hours > end_hours * 0.75) / (years / 4) as recent_failures_per_year
from units
join assets using (asset_id)
left join items using (item_id)
left join failure_times using (unit_id)
group by unit_id, assets.asset, items.component, end_hours, years
order by unit_id
