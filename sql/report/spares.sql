-- One row per part that has a lead time.
select *, count(*) over () as of_its_list
from spares
where period = $period and stock is not null
order by spares_year desc, class, asset, component
limit $most_rows
