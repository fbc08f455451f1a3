-- One row per stored row that a correction names.
select source_file, sheet, source_row, cells
from internal.raw_rows
join internal.files using (load_id)
semi join corrections using (source_file, source_row)
