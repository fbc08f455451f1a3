-- One row per item with a decision: the advice last reported before it, and what has happened since.
with happened as (
    select item_id, count(*) filter (failed) as failures_since, count(*) filter (not failed) as planned_since
    from decided
    join stoppages using (item_id)
    where started_at >= decided_on
    group by item_id
),

watched as (
    select item_id, sum(running_at(asset, to_at) - running_at(asset, greatest(from_at, decided_on))) / 3600 as hours_since
    from decided
    join items using (item_id)
    join item_spans using (item_id)
    where to_at > decided_on
    group by item_id
),

advised as (
    select
        item_id,
        action,
        evidence,
        interval_hours,
        failures_before,
        failures_after,
        planned_after
    from decided
    join items using (item_id)
    join recommendations as advice on advice.asset = items.asset and advice.component is not distinct from items.component
    join internal.item_results using (period, rank)
    where period < least($period, strftime(decided_on, '%Y-%m'))
    qualify period = max(period) over (partition by item_id)
)

select
    item_id,
    coalesce(failures_since, 0) as failures_since,
    coalesce(planned_since, 0) as planned_since,
    coalesce(hours_since, 0) as hours_since,
    advised.* exclude (item_id)
from decided
left join happened using (item_id)
left join watched using (item_id)
left join advised using (item_id)
