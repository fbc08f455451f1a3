-- One row: the oldest version of DuckDB that can open this file, such as v1.4.0+.
select tags['storage_version'] as storage_version
from duckdb_databases()
where database_name = current_database()
