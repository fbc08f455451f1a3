delete from internal.notes where load_id = getvariable('load_id');
delete from internal.records where load_id = getvariable('load_id');
delete from internal.raw_lines where load_id = getvariable('load_id');
delete from internal.files where load_id = getvariable('load_id');
