-- One row per record that another export also holds, where order numbers cannot tell.
-- Equal rows within one export are different orders, so the nth of one export repeats only the nth of another.
-- sources: exports, live_records, repeated_by_number
create or replace temp table repeated_by_content as
with keyed as (
    select
        record_id, recency, export_records, source_row, order_key, advance, outcome,
        time_to_failure_hours is not null as is_interval,
        hash(
            asset_key, component_key, kind, started_at, age_hours, time_to_failure_hours, count,
            -- A day alone does not tell two jobs apart.
            case when not start_is_timed then lower(description) end
        ) as content
    from live_records
    anti join repeated_by_number using (record_id)
    where outcome <> 'set_aside' and (select count(*) from exports) > 1
),

numbered as (
    select *, row_number() over (partition by content, recency order by source_row) as occurrence
    from keyed
    semi join (select content from keyed group by content having min(recency) < max(recency)) using (content)
),

repeats as (
    select record_id, recency, export_records, is_interval
    from numbered
    window same as (partition by content, occurrence order by advance desc, recency desc)
    qualify row_number() over same > 1 and (order_key is null or first_value(order_key) over same is null)
)

select record_id
from repeats
-- Two lists of intervals may share a value by chance.
qualify not is_interval or count(*) over (partition by recency) * 2 >= export_records
