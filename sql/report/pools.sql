-- One row per test of like items.
select *, count(*) over () as of_its_list
from pools
where period = $period
order by quantity = 'ttr', failures desc, pool
limit $most_rows
