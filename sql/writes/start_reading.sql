delete from internal.notes where load_id = getvariable('load_id');
delete from internal.records where load_id = getvariable('load_id');
update internal.files set reading_key = getvariable('reading_key') where load_id = getvariable('load_id');
