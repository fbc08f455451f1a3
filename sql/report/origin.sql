-- One row: whether the plant had reports from a version whose workbook held the long tables.
select has_earlier_reports from internal.origin
