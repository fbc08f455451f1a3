-- One row per faulty record that a later export repeats or puts right.
-- sources: internal.raw_lines, live_records
create or replace temp table repeated_faults as
with faults as (
    select record_id, recency, order_key, asset_key, raw.line
    from live_records
    join internal.raw_lines as raw using (load_id, sheet, source_row)
    where outcome = 'set_aside'
)

select record_id from faults qualify recency < max(recency) over (partition by line)
union
select faults.record_id
from faults
semi join live_records as later
    on later.order_key = faults.order_key
    and later.recency > faults.recency
    and later.asset_key = coalesce(faults.asset_key, later.asset_key)
