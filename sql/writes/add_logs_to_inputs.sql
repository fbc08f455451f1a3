-- No rows: records which logs a period's results rest on.
insert into inputs by name
select getvariable('period') as period, 'log' as role, source_file as file, sha256 from internal.files order by load_id
