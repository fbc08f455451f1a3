--: how each file was read: its format, columns, types and guesses
select source_file, subject, name, meaning, rows, basis from readings order by load_id, position
