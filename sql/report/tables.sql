-- One row per table or view of Wearout's own, the results first.
with objects as (
    select table_name as name, comment, table_oid as oid, schema_name, database_name from duckdb_tables()
    union all
    select view_name as name, comment, view_oid as oid, schema_name, database_name from duckdb_views()
),

by_period as (
    select table_oid as oid from duckdb_columns() where column_name = 'period' and table_name <> 'runs'
)

select name, comment, by_period.oid is not null as has_period
from objects
left join by_period using (oid)
where schema_name = 'main' and database_name = current_database() and list_contains($names, name)
order by name <> 'recommendations', not has_period, name
