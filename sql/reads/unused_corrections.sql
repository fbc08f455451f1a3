-- One row per correction that changed no cell of the row it names.
with applied as (
    select files.source_file, notes.source_row, notes.value
    from internal.notes as notes
    join internal.files as files using (load_id)
    where notes.code = 'corrected'
)

select
    fix.file, fix.row, fix.source_file, fix.source_row, fix."column", fix.was,
    count(files.load_id) > 0 as is_loaded,
    arg_max(raw.cells, raw.load_id) as cells
from corrections as fix
anti join applied
    on applied.source_file = fix.source_file
    and applied.source_row = fix.source_row
    and coalesce(applied.value, '') = coalesce(fix.was, '')
left join internal.files as files on files.source_file = fix.source_file
left join internal.raw_rows as raw
    on raw.load_id = files.load_id and raw.source_row = fix.source_row and coalesce(fix.sheet, raw.sheet) = raw.sheet
group by fix.file, fix.row, fix.source_file, fix.source_row, fix."column", fix.was
order by fix.row
