-- What loading a file, and its summary, read.

-- name: files
-- One row per file loaded.
select load_id, source_file, sha256, encoding, format, rows_read, reading_key from internal.files order by load_id

-- name: unloaded
-- One row if a file with this content was taken out.
select sha256 from internal.unloaded where sha256 = $sha256

-- name: raw_rows
-- One row per raw row of a file, its sheets in the order they were stored.
select sheet, source_row, string_split(line, chr(31)) as cells, merged
from internal.raw_lines
where load_id = $load_id
order by min(rowid) over (partition by sheet), source_row

-- name: corrected_rows
-- One row per stored row that a correction names.
select source_file, sheet, source_row, cells
from internal.raw_rows
join internal.files using (load_id)
semi join corrections using (source_file, source_row)

-- name: loads
-- One row per file, with its counts.
select
    load_id, source_file, rows_read, rows_loaded, rows_duplicate, rows_structure, rows_not_done, rows_set_aside
from loads
order by load_id

-- name: load_remarks
-- One row: what the summary of a load tells besides its counts.
select
    (select list({source_file: source_file, sheet: sheet, source_row: source_row, reason: reason})
        from (from set_aside where list_contains($names, source_file) limit 10)) as set_aside,
    (select count(*) from set_aside) as rows_set_aside,
    (select list(code || ' (' || found || ')' order by found desc, code)
        from (select code, count(*) as found from findings group by code)) as findings

-- name: load_totals
-- One row: what the loaded files give in all.
select
    (select count(*) from failures) as failures,
    (select count(*) from work_orders where kind = 'failure') as failure_orders,
    (select count(*) from (select asset from work_orders union select asset from internal.undated)) as assets,
    (select sum(ttr_hours) from failures) as downtime_hours,
    (select min(started_at)::date::text from work_orders) as first_day,
    (select max(started_at)::date::text from work_orders) as last_day,
    (select count(*) from set_aside) as rows_set_aside
