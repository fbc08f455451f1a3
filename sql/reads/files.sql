select load_id, source_file, sha256, encoding, format, rows_read, reading_key from internal.files order by load_id
