-- One row per asset and observed month.
-- sources: monthly, observed_assets
select
    month_name(monthly.month) as month,
    asset,
    failures,
    case
        when records_durations and (failures = 0 or timed_failures > 0 or failure_hours > 0) then failure_hours
    end as downtime_hours,
    operating_hours / nullif(failures, 0) as mtbf_hours,
    repair_hours / nullif(timed_failures, 0) as mttr_hours,
    case
        when records_durations and failures = timed_failures then 1 - down_hours / nullif(required_hours, 0)
    end as availability,
    cost,
    failures - timed_failures as failures_without_duration,
    case when records_durations then down_hours - failure_hours end as planned_downtime_hours,
    required_hours,
    operating_hours
from monthly
join observed_assets using (asset_id)
order by monthly.month, asset_id
