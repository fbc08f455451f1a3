-- One row per item whose advice was accepted, the latest first.
select *, count(*) over () as of_its_list
from follow_ups
where period = $period
order by decided_on desc, asset, component
limit $most_rows
