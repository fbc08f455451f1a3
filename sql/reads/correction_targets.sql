-- One row per correction and distinct stored row that it names.
select distinct fix.row, fix.source_file, raw.sheet, fix.source_row, fix."column", fix.was, fix.value, raw.cells
from corrections as fix
join internal.files as files using (source_file)
join internal.raw_rows as raw on raw.load_id = files.load_id and raw.source_row = fix.source_row
where coalesce(fix.sheet, raw.sheet) = raw.sheet
order by all
