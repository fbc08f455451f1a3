-- One row per item that has advice in the period.
select *
from recommendations
join internal.item_results using (period, rank)
join internal.job_terms using (period, rank)
where period = $period
order by rank
