-- One row: how many rows the loaded files have in all.
select coalesce(sum(rows_read), 0)::bigint as rows_read from internal.files
