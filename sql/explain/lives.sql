-- One row per life as it stood at the period's end. One that has ended since has the age that it had then.
with bounds as (
    select strptime($period, '%Y-%m') + interval 1 month as cutoff, any_value(age_hours) as age_hours
    from recommendations
    join internal.item_results using (period, rank)
    where period = $period and asset = $asset and component is not distinct from $component
)

select
    started_at,
    case when ended_at is not null then least(ended_at, cutoff) end as ended_at,
    if(ended_at > cutoff, age_hours, hours) as hours,
    if(ended_at > cutoff, 'observation', ended_by) as ended_by
from lifetimes, bounds
where asset = $asset and component is not distinct from $component and coalesce(started_at < cutoff, true)
order by started_at, lifetimes.rowid
