select
    load_id, source_file, rows_read, rows_loaded, rows_duplicate, rows_structure, rows_not_done, rows_set_aside
from loads
order by load_id
