-- One row. A cost is given only if every item has one. New items are those that the log has not named yet.
select
    count(*) as items,
    sum(failures_year) as failures_year,
    sum(failures_advised) as failures_advised,
    coalesce(
        (select expected from plant_forecasts where period = $period and measure = 'failures') - sum(failures_year), 0
    ) as new_item_failures,
    sum(replacements_advised) as replacements_advised,
    case when count(cost_year) = count(*) then sum(cost_year) end as cost_year,
    case when count(cost_advised) = count(*) then sum(cost_advised) end as cost_advised
from forecasts
where period = $period
limit $most_rows
