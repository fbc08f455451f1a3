-- One row per table and view of the schema that users query.
select lower(table_name), if(table_type = 'VIEW', 'view', 'table')
from information_schema.tables
where table_schema = 'main' and table_catalog = current_database()
