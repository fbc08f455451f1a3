--: each file loaded, and where its rows went
select source_file, rows_read, rows_loaded, rows_duplicate, rows_structure, rows_not_done, rows_set_aside, loaded_at
from loads
order by load_id
