-- One row per point of a critical unit's cumulative failures: its start, at most about 150 failures, and its end.
-- sources: failure_times, internal.item_results, internal.process_stretches, items, observed_assets, recommendations, units
-- variables: period
with first_critical as (
    select asset, component, process_shape, process_scale
    from recommendations
    join internal.item_results using (period, rank)
    where period = getvariable('period') and (critical or is_change) and reason_code <> 'too_few'
    order by rank > 5, not critical, rank
    limit 50  -- more than a report has pages for
),

critical_units as (
    select unit_id, assets.asset, items.component, end_hours, process_shape, process_scale
    from units
    join observed_assets as assets using (asset_id)
    left join items using (item_id)
    join first_critical
        on first_critical.asset = assets.asset and first_critical.component is not distinct from items.component
),

counted as (
    select
        asset, component, hours, end_hours, process_shape, process_scale,
        row_number() over (partition by unit_id order by hours) as failures,
        count(*) over (partition by unit_id) as total
    from failure_times
    join critical_units using (unit_id)
),

points as (
    from counted where (total - failures) % (total // 150 + 1) = 0
    union all
    select * replace (unnest([0, end_hours]) as hours, unnest([0, total]) as failures) from counted where failures = total
)

select
    asset, component, hours, failures,
    coalesce(
        -- After a late entry or an overhaul, its age is not the hours observed.
        (
            select sum(
                ((from_age_hours + greatest(least(hours, to_hours) - from_hours, 0)) / process_scale) ** process_shape
                - (from_age_hours / process_scale) ** process_shape
            )
            from internal.process_stretches as stretches
            where period = getvariable('period')
                and stretches.asset = points.asset
                and stretches.component is not distinct from points.component
                and from_hours <= hours + 1e-6
        ),
        (hours / process_scale) ** process_shape
    ) as expected
from points
