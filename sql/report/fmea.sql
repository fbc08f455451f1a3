-- One row per failure mode and item: safety first, then by risk.
select *, count(*) over () as of_its_list
from fmea
where period = $period
order by category not like '%A', rpn desc, source_row, asset, component
limit $most_rows
