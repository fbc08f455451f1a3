--: every table, with what a row of it is
select table_name as name, comment from duckdb_tables() where schema_name = 'main'
union all
select view_name, comment from duckdb_views() where schema_name = 'main' and not internal
order by name
