-- One row per point of a critical unit's cumulative failures: its start, at most about 150 failures, and its end.
with first_critical as (
    select asset, component
    from recommendations
    join internal.item_results using (period, rank)
    where period = getvariable('period') and critical and reason_code <> 'too_few'
    order by rank
    limit 50  -- more than a report has pages for
),

critical_units as (
    select unit_id, assets.asset, items.component, end_hours
    from units
    join assets using (asset_id)
    left join items using (item_id)
    semi join first_critical
        on first_critical.asset = assets.asset and first_critical.component is not distinct from items.component
),

counted as (
    select
        asset, component, hours, end_hours,
        row_number() over (partition by unit_id order by hours) as failures,
        count(*) over (partition by unit_id) as total
    from failure_times
    join critical_units using (unit_id)
)

select asset, component, hours, failures from counted where (total - failures) % (total // 150 + 1) = 0
union all
select asset, component, unnest([0, end_hours]), unnest([0, total]) from counted where failures = total
