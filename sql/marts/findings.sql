-- One row per doubt. `field`, `value` and `other` fill the message of its code.
-- sources: dated_lives, internal.files, internal.lost_events, internal.notes, internal.records, item_spans
-- sources: judged_records, left_open, log_months, messages, meter_readings, meter_steps, observed_assets
-- sources: order_days, pace, revised_records, silences, similar_names, stoppages, work_orders
-- variables: now, stated_first_month, stated_last_month
with of_rows as (
    select
        source_file, source_row, sheet, asset, code, records.started_at as dated, field, value, other
    from internal.notes as notes
    join internal.files using (load_id)
    left join (select * exclude (source_file) from judged_records) as records using (load_id, sheet, source_row)
    where not sets_aside and coalesce(records.outcome, 'record') = 'record' and not coalesce(records.is_future, false)
),

in_future as (
    select source_file, source_row, sheet, asset, 'future' as code, strftime(started_at, '%Y-%m-%d') as value
    from judged_records
    where is_future and kind = 'failure' and outcome = 'not_done'
),

gone as (
    select source_file, source_row, sheet, asset, 'revised' as code, started_at as dated
    from revised_records
    join judged_records using (record_id)
    where is_gone and order_key is null
),

unobserved as (
    select
        source_file, source_row, sheet, asset, 'not_observed' as code, stoppages.started_at as dated,
        strftime(stoppages.started_at, '%Y-%m-%d') as value
    from stoppages
    anti join item_spans as spans
        on spans.item_id = stoppages.item_id
        and stoppages.started_at >= spans.from_at and stoppages.started_at < spans.to_at
    join work_orders on work_orders.rowid = stoppages.order_row
    where failed and month_index(stoppages.started_at) < month_index(getvariable('now'))
),

not_closed as (
    select source_file, source_row, sheet, asset,
        'left_open' as code, started_at as dated, strftime(ended_at, '%Y-%m-%d') as value
    from left_open
    join work_orders on work_orders.rowid = left_open.order_row
),

long_downtimes as (
    select
        source_file, source_row, sheet, asset, 'long_downtime' as code, started_at as dated,
        round(downtime_hours / 24)::integer::text as value
    from work_orders
    where downtime_hours > 31 * 24 and kind in ('failure', 'replacement') and rowid not in (from left_open)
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

interrupted as (
    select
        source_file, source_row, sheet, asset, 'life_left_out' as code, born_at as dated,
        coalesce(component, asset) as field,
        strftime(born_at, '%Y-%m-%d') as value, strftime(ended_at, '%Y-%m-%d') as other
    from dated_lives
    join internal.lost_events as lost on lost.rowid = dated_lives.lost_row
),

silent as (
    select
        asset,
        case
            when last_month >= (select max(month) from log_months) then 'fell_silent'
            when first_month <= (select min(month) from log_months) then 'appears_late'
            else 'silent_spell'
        end as code,
        month_start(first_month) as dated, asset as field,
        month_name(first_month) as value, month_name(last_month) as other
    from silences
    join observed_assets using (asset_id)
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
),

lone_readings as (
    select any_value(file) as source_file, min(row) as source_row, asset, 'meter_unused' as code, asset as field
    from meter_readings
    where asset not in (select asset from meter_steps where is_plausible)
    group by asset
),

meters as (
    select
        source_file, source_row, asset, 'meter_jump' as code, to_at as dated,
        printf('%.10g', hours_before) as value, printf('%.10g', hours) as other
    from meter_steps
    where not is_plausible
),

doubts as (
    from of_rows
    union all by name from in_future
    union all by name from gone
    union all by name from unobserved
    union all by name from not_closed
    union all by name from long_downtimes
    union all by name from between_files
    union all by name from interrupted
    union all by name from silent
    union all by name from holes
    union all by name from stops_early
    union all by name from lone_readings
    union all by name from meters
    union all by name select asset, 'similar_names' as code, value, other from similar_names
)

select
    source_file, source_row, asset, code,
    format(messages.template, coalesce(field, ''), coalesce(value, ''), coalesce(other, '')) as message,
    nullif(sheet, '') as sheet,
    dated,
    json_object('field', field, 'value', coalesce(value, ''), 'other', coalesce(other, '')) as details
from doubts
join messages using (code)
order by source_file nulls first, sheet, source_row, asset, code, dated, value, other
