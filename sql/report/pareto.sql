-- One row per leading asset, and per leading component.
select *, count(*) over (partition by component is null) as of_its_list
from pareto
where period = $period
qualify rank <= $most_rows
order by rank
