-- One row each for today's practice, the advice on known costs, and all advice.
select *
from internal.outlooks
where period = $period
order by list_position(['none', 'firm', 'all'], advice) limit $most_rows
