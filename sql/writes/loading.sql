-- What loading and unloading a file change.

-- name: add_file
-- One row: the number that the new file gets.
insert into internal.files (source_file, sha256, encoding, format, rows_read, loaded_at)
values ($source_file, $sha256, $encoding, $format, $rows_read, getvariable('now'))
returning load_id

-- name: start_reading
-- No rows: clears what an earlier reading made of the file.
delete from internal.notes where load_id = getvariable('load_id');
delete from internal.readings where load_id = getvariable('load_id');
delete from internal.records where load_id = getvariable('load_id');
update internal.files set reading_key = getvariable('reading_key') where load_id = getvariable('load_id');

-- name: remove_file
-- No rows: takes a file out, with all that was read from it.
delete from internal.notes where load_id = getvariable('load_id');
delete from internal.readings where load_id = getvariable('load_id');
delete from internal.records where load_id = getvariable('load_id');
delete from internal.raw_lines where load_id = getvariable('load_id');
delete from internal.files where load_id = getvariable('load_id');

-- name: remember_unloaded
-- No rows: keeps the inbox from bringing a file back.
insert into internal.unloaded values ($sha256)

-- name: forget_unloaded
-- No rows: lets a file be loaded again.
delete from internal.unloaded where sha256 = $sha256
