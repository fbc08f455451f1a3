-- One row per month of the twelve that end with the period, one for those twelve together, and one per asset.
-- Where some failures have no duration, downtime is at least, and availability at most, what is given.
-- sources: monthly, observed_assets
-- variables: cutoff
with last_twelve as (
    select * from monthly where month >= month_index(getvariable('cutoff')) - 12
),

scoped as (
    select 'month' as scope, month_name(month) as name, * from last_twelve
    union all
    select 'year', '', * from last_twelve
    union all
    select 'asset', asset, monthly.* from monthly join observed_assets using (asset_id)
),

sums as (
    select
        scope,
        name,
        count(distinct month) as months,
        month_name(min(month)) as first_month,
        month_name(max(month)) as last_month,
        sum(failures) as all_failures,
        sum(failures - timed_failures) as failures_without_duration,
        -- With most durations missing, even a bound would mislead.
        bool_or(records_durations) and failures_without_duration * 2 <= all_failures as is_known,
        sum(failure_hours) as lost_hours,
        sum(operating_hours) / nullif(all_failures, 0) as mtbf_hours,
        sum(repair_hours) / nullif(sum(timed_failures), 0) as mttr_hours,
        1 - sum(down_hours) / nullif(sum(required_hours), 0) as up_share,
        sum(cost) as total_cost
    from scoped
    group by scope, name
)

select
    scope, name, months, first_month, last_month, all_failures as failures, failures_without_duration,
    case when is_known then lost_hours end as downtime_hours,
    mtbf_hours,
    mttr_hours,
    case when is_known then up_share end as availability,
    total_cost as cost
from sums
