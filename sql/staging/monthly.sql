-- One row per asset and observed month, as sums from which every KPI follows.
-- sources: asset_months, calendar_clock, items, lost_time, meter_clock, meter_steps, observed_assets, stoppages
-- sources: work_orders
-- variables: cutoff, has_calendar, observed_until
-- kept between runs
with months as (
    select asset_id, month, from_at, to_at, scheduled_at(from_at) as from_seconds, scheduled_at(to_at) as to_seconds
    from asset_months
),

-- Hours stated without times are taken from the shifts, so under a calendar they reach further than the clock says.
pieces as (
    select
        *,
        24 + case when getvariable('has_calendar') then (to_seconds - any_from_seconds) / 3600 * 20 else 0 end
            as spare_hours,
        unnest(generate_series(month_index(started_at), month_index(plus_hours(known_until, spare_hours)))) as month
    from lost_time
),

cropped as (
    select
        asset_id, month, failed,
        least(pieces.to_seconds, months.to_seconds) as until_seconds,
        greatest(until_seconds - greatest(any_from_seconds, months.from_seconds), 0) as any_seconds,
        greatest(until_seconds - greatest(failed_from_seconds, months.from_seconds), 0) as failed_seconds
    from pieces
    join months using (asset_id, month)
),

downtimes as (
    select asset_id, month, sum(any_seconds) as any_seconds, sum(failed_seconds) filter (failed) as failed_seconds
    from cropped
    group by asset_id, month
),

counts as (
    select
        asset_id, month_index(started_at) as month,
        count(*) as failures, count(repair_hours) as timed_failures, sum(repair_hours) as repair_hours
    from stoppages
    join items using (item_id)
    where failed
        and started_at >= coalesce(in_service, '-infinity')
        and started_at < least(retired, getvariable('observed_until'))
    group by asset_id, month
),

costs as (
    select asset_id, month_index(started_at) as month, sum(cost) as cost
    from work_orders
    join observed_assets using (asset)
    where started_at < getvariable('cutoff')
    group by asset_id, month
),

-- A quiet month is a month without downtime, or without cost, only in a log that records those.
habits as (
    select
        asset_id,
        asset,
        coalesce(timed > 0, (select sum(timed_failures) > 0 from counts), false) as records_durations,
        coalesce(costed > 0, false) as records_costs
    from observed_assets
    left join (select asset_id, sum(timed_failures) as timed from counts group by asset_id) using (asset_id)
    left join (select asset_id, count(cost) as costed from costs group by asset_id) using (asset_id)
)

select
    asset_id,
    month,
    coalesce(counts.failures, 0) as failures,
    coalesce(counts.timed_failures, 0) as timed_failures,
    counts.repair_hours,
    records_durations,
    coalesce(failed_seconds, 0) / 3600 as failure_hours,
    coalesce(any_seconds, 0) / 3600 as down_hours,
    (to_seconds - from_seconds) / 3600 as required_hours,
    case
        when habits.asset in (select asset from meter_steps where is_plausible and unit = 'hours')
        then (running_at(habits.asset, months.to_at) - running_at(habits.asset, months.from_at)) / 3600
        else required_hours - down_hours
    end as operating_hours,
    (elapsed_at(months.to_at) - elapsed_at(months.from_at)) / 3600 as calendar_hours,
    case when costs.month is null and records_costs then 0 else costs.cost end as cost
from months
join habits using (asset_id)
left join downtimes using (asset_id, month)
left join counts using (asset_id, month)
left join costs using (asset_id, month)
