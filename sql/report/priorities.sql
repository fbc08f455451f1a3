-- One row per weight from the pairwise judgements.
select *, count(*) over () as of_its_list
from priorities
where period = $period
order by rowid
limit $most_rows
