-- One row per file that the period was analysed from.
select *, count(*) over () as of_its_list
from inputs
where period = $period
order by role desc, rowid desc
limit $most_rows
