-- One row per fact about how a file was read: its format, columns, types and remarks.
select source_file, subject, name, meaning, rows, basis from readings order by load_id, position
