-- One row per doubt about the time in which the plant, a fleet or an asset was observed.
-- sources: fleet_spans, internal.records, item_spans, log_months, numbered_orders, observed_assets, order_days, pace
-- sources: silences, stoppages, work_orders
-- variables: now, stated_first_month, stated_last_month
create or replace temp view coverage_doubts as
with unobserved as (
    select
        source_file, source_row, sheet, asset, 'not_observed' as code, stoppages.started_at as dated,
        strftime(stoppages.started_at, '%Y-%m-%d') as value
    from stoppages
    anti join item_spans as spans
        on spans.item_id = stoppages.item_id
        and stoppages.started_at >= spans.from_at and stoppages.started_at < spans.to_at
    join numbered_orders using (order_row)
    where failed and month_index(stoppages.started_at) < month_index(getvariable('now'))
),

-- A failure there has a finding of its own.
before_log as (
    select
        source_file, source_row, sheet, asset, 'before_log' as code, started_at as dated,
        strftime(started_at, '%Y-%m-%d') as value, month_name(first_month) as other
    from work_orders
    cross join (select min(month) as first_month from log_months)
    where month_index(started_at) < first_month and kind <> 'failure' and getvariable('stated_first_month') is null
),

-- A quiet log shows no gap by its pace, but it may by its files.
between_files as (
    select
        'between_files' as code, month_start(reached + 1) as dated,
        month_name(reached + 1) as value, month_name(first_month - 1) as other
    from (
        select
            month_index(min(started_at)) as first_month,
            max(month_index(max(started_at))) over (
                order by min(started_at), load_id rows between unbounded preceding and 1 preceding
            ) as reached
        from internal.records
        where outcome = 'record' and started_at <= getvariable('now')
        group by load_id
    )
    where first_month - reached > 3
        and reached + 1 in (select month from log_months)
        and (getvariable('stated_first_month') is null or getvariable('stated_last_month') is null)
),

silent as (
    select
        asset,
        case
            when not is_long then 'seems_new'
            when is_last then 'fell_silent'
            when is_first then 'appears_late'
            else 'silent_spell'
        end as code,
        month_start(first_month) as dated, asset as field,
        month_name(first_month) as value, month_name(last_month) as other
    from silences
    join observed_assets using (asset_id)
),

fleets as (
    select
        'fleet_came' as code, month_start(first_month) as dated,
        first_asset as field, month_name(first_month) as value, assets::text as other
    from fleet_spans
    where first_month is not null
    union all
    select 'fleet_left', month_start(last_month + 1), first_asset, month_name(last_month), assets::text
    from fleet_spans
    where last_month is not null
),

holes as (
    select
        'log_gap' as code, month_start(month + 1) as dated,
        month_name(month + 1) as value, month_name(lead(month) over by_month - 1) as other
    from log_months
    window by_month as (order by month)
    qualify lead(month) over by_month > month + 1
),

-- Where seven orders were to be expected, chance gives none once in a thousand times.
stops_early as (
    select 'stops_early' as code, max(day)::timestamp as dated, max(day)::text as value
    from order_days, pace, (select max(to_at) as ended_at from log_months)
    where day < ended_at and getvariable('stated_last_month') is null
    group by ended_at, per_month
    having date_diff('day', max(day), ended_at) - 1 >= greatest(7 * 30.44 / per_month, 5)
)

from unobserved
union all by name from before_log
union all by name from between_files
union all by name from silent
union all by name from fleets
union all by name from holes
union all by name from stops_early
