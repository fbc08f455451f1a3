--: the recommendations of the latest period
select period, asset, component, action, interval_hours, due_on, evidence, reason
from recommendations
where period = (select max(period) from recommendations)
order by rank
