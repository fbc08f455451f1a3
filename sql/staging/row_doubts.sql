-- One row per doubt about a single row of a file.
-- sources: dated_runs, internal.files, internal.notes, judged_records, numbered_lost_events, revised_records
create or replace temp view row_doubts as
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

interrupted as (
    select
        source_file, source_row, sheet, asset, 'life_left_out' as code, born_at as dated,
        coalesce(component, asset) as field,
        strftime(born_at, '%Y-%m-%d') as value, strftime(ended_at, '%Y-%m-%d') as other
    from dated_runs
    join numbered_lost_events using (lost_row)
)

from of_rows
union all by name from in_future
union all by name from gone
union all by name from interrupted
