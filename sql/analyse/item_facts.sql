-- One row per item: its settings, and what the history says of it without any model.
with lost as (
    select
        item_id, count(*) as failures, avg(repair_hours) as mttr_hours, avg(down_hours) as mean_down_hours,
        avg(cost) filter (cost > 0) as failure_order_cost
    from losses
    group by item_id
),

like_failures as not materialized (
    select item_id, class, component, has_times, date_trunc('hour', started_at) as hour
    from stoppages
    join items using (item_id)
    where failed and class is not null
),

-- The hours, or days without times, in which three or more like items failed.
crowded_hours as (
    select class, component, hour, count(*) as at_once, bool_and(has_times) as has_times
    from like_failures
    group by class, component, hour
    having count(*) >= 3
),

kinds as (
    select class, component, sum(failures) as failures from lost join items using (item_id) group by class, component
),

-- Those in which far more failed than chance would have.
overfull_hours as (
    select crowded.class, crowded.component, hour
    from crowded_hours as crowded
    join kinds on kinds.class = crowded.class and kinds.component is not distinct from crowded.component
    cross join (select date_diff('hour', min(started_at), max(started_at)) + 1 as log_hours from stoppages)
    where at_once >= 3 + 4 * kinds.failures * if(has_times, 1, 24) / log_hours
),

together as (
    select item_id, count(*) as failures_with_others
    from like_failures as own
    semi join overfull_hours as overfull
        on overfull.class = own.class and overfull.component is not distinct from own.component
            and overfull.hour = own.hour
    group by item_id
),

planned as (
    select
        item_id,
        nullif(avg((to_seconds - from_seconds) / 3600) filter (repair_hours is not null), 0) as planned_down_hours,
        avg(cost) filter (cost > 0) as planned_order_cost,
        count(*) as planned_stoppages,
        max(started_at) as replaced_at
    from stoppages
    where not failed
    group by item_id
),

inspected as (
    select item_id, max(started_at) as inspected_at
    from work_orders
    join items on items.asset = work_orders.asset and items.component is not distinct from work_orders.component
    where kind = 'inspection' and started_at < getvariable('cutoff')
    group by item_id
),

log_end as (
    select max(to_at) as ended_at from log_months
),

watched as (
    select item_id, max(to_at) as observed_to from item_spans group by item_id
),

usage as (
    select
        asset_id,
        8760 * sum(operating_hours + down_hours) / sum(calendar_hours) as hours_per_year,
        8760 * sum(operating_hours + down_hours) filter (is_recent) / sum(calendar_hours) filter (is_recent)
            as recent_hours_per_year
    from (select *, month > max(month) over (partition by asset_id) - 12 as is_recent from monthly)
    group by asset_id
),

running as (
    select item_id, hours as age_hours, born_at
    from dated_lives, log_end
    where ended_by = 'observation' and lost_row is null and dated_lives.ended_at = log_end.ended_at
    union all
    select item_id, hours, null
    from undated_lives
    where ended_by = 'observation' and age_hours is not null and item_id not in (select item_id from dated_lives)
)

select
    items.* exclude (asset_id, in_service, retired, is_added),
    coalesce(lost.failures, 0)::integer as failures,
    failures_with_others,
    mttr_hours,
    mean_down_hours,
    failure_order_cost,
    planned_down_hours,
    planned_order_cost,
    inspected_at,
    items.asset in (select asset from meter_readings) as has_meter,
    coalesce(retired <= coalesce(log_end.ended_at, getvariable('observed_until')), false)
        -- Planned work that names no component makes no item to advise on.
        or (items.component is null and lost.failures is null and not renewed_by_repair) as is_passed_over,
    coalesce(observed_to = log_end.ended_at, is_added or item_id in (select item_id from undated_lives)) as is_observed,
    observed_to,
    age_hours,
    born_at,
    planned_stoppages,
    (running_at(items.asset, observed_to) - running_at(items.asset, replaced_at)) / 3600 as hours_since_replaced,
    case when first_waits.ended_by <> 'replacement' then first_waits.hours end as wait_hours,
    first_waits.ended_by = 'failure' as wait_failed,
    items.asset in (select asset from work_orders where kind <> 'failure' and started_at < getvariable('cutoff'))
        as has_other_orders,
    coalesce(
        case when items.asset in (select asset from meter_readings) then nullif(recent_hours_per_year, 0) end,
        nullif(hours_per_year, 0),
        (scheduled_at(getvariable('cutoff') + interval 364 day) - scheduled_at(getvariable('cutoff')))
            / 3600 / 364 * 365
    ) as hours_per_year,
    coalesce(pareto.share, 0) as loss_share,
    coalesce(pareto.critical, false) as critical
from items
cross join log_end
left join lost using (item_id)
left join together using (item_id)
left join planned using (item_id)
left join inspected using (item_id)
left join watched using (item_id)
left join usage using (asset_id)
left join first_waits using (item_id)
left join running using (item_id)
left join (
    -- An asset's row stands for its unnamed item only where it has no named one.
    select asset, component, share, critical
    from pareto
    where period = $period
    qualify component is not null or count(*) over (partition by asset) = 1
) as pareto on pareto.asset = items.asset and pareto.component is not distinct from items.component
order by item_id
