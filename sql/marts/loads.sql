-- One row per file. Structure is counted from the raw rows, so the table's check proves that none went missing.
-- sources: internal.files, internal.raw_lines, internal.records, judged_records
with outcomes as (
    select
        load_id,
        count(*) filter (outcome = 'record') as rows_loaded,
        count(*) filter (outcome = 'duplicate') as rows_duplicate,
        count(*) filter (outcome = 'not_done') as rows_not_done,
        count(*) filter (outcome = 'set_aside') as rows_set_aside
    from judged_records
    group by load_id
),

structure as (
    select load_id, count(*) as rows_structure
    from internal.raw_lines
    anti join internal.records using (load_id, sheet, source_row)
    group by load_id
)

select
    source_file, rows_read, rows_loaded, rows_duplicate, rows_structure, rows_not_done, rows_set_aside,
    loaded_at, sha256, load_id
from internal.files
join outcomes using (load_id)
join structure using (load_id)
order by load_id
