-- One row per raw row of a file, its sheets in the order they were stored.
select sheet, source_row, string_split(line, chr(31)) as cells, merged
from internal.raw_lines
where load_id = $load_id
order by min(rowid) over (partition by sheet), source_row
