--: the rows that could not be used, and why
select source_file, sheet, source_row, reason, raw from set_aside order by source_file, sheet, source_row
