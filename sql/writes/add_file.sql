insert into internal.files (source_file, sha256, encoding, format, rows_read, loaded_at)
values ($source_file, $sha256, $encoding, $format, $rows_read, getvariable('now'))
returning load_id
