-- One row about the period. It is restated once its orders differ from those of an earlier report on it.
-- sources: internal.migrations, internal.periods, internal.records, log_months, losses, observed_assets
-- sources: orders_so_far
-- variables: assumptions, bounds_level, cutoff, loaded_at, min_confidence, mission_hours, now, period
-- variables: stated_first_month, stated_last_month, test_level, version
create or replace temp table period_facts as
with files as (
    select strftime(min(started_at), '%Y-%m') as first_month, strftime(max(started_at), '%Y-%m') as last_month
    from internal.records
    where outcome = 'record' and started_at <= getvariable('now')
    group by load_id
)

select
    (select month_name(min(month)) from log_months) as first_month,
    (select month_name(max(month)) from log_months) as last_month,
    getvariable('now') < getvariable('cutoff') as is_unfinished,
    (select count(*) from observed_assets) as assets,
    orders.orders,
    (select count(*) from losses) as failures,
    orders.orders_digest,
    coalesce(earlier.restated or earlier.orders_digest <> orders.orders_digest, false) as restated,
    getvariable('now') as analysed_at,
    (select max(version) from internal.migrations) as format,
    getvariable('bounds_level') as bounds_level,
    getvariable('test_level') as test_level,
    getvariable('mission_hours') as mission_hours,
    getvariable('min_confidence') as min_confidence,
    getvariable('assumptions')::text[] as assumptions,
    getvariable('version') as version,
    case when getvariable('loaded_at')::timestamp < getvariable('cutoff') then getvariable('loaded_at')::timestamp end
        as no_export_since,
    -- In a quiet log, a missing export looks just like a month without failures.
    coalesce(
        (select month_name(max(month)) from log_months) = getvariable('period')
            and (getvariable('stated_first_month') is null or getvariable('stated_last_month') is null)
            and (select count(*) > 1 and not bool_or(getvariable('period') between first_month and last_month) from files),
        false
    ) as is_between_files
from orders_so_far as orders
left join internal.periods as earlier on earlier.period = getvariable('period')
