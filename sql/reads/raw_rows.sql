-- One row per raw row of a file, its sheets in the order they were stored.
select sheet, source_row, cells, merged
from internal.raw_rows
where load_id = $load_id
order by min(rowid) over (partition by sheet), source_row
