-- One row per item, those with the most failures first.
select *, count(*) over () as of_its_list
from forecasts
where period = $period
order by failures_year desc, asset, component
limit $most_rows
