--: the items that lose the most, by downtime, then cost, then count
select
    asset, component, count(*) as failures, sum(ttr_hours) as repair_hours, sum(cost) as cost,
    avg(ttf_hours) as mean_ttf_hours, max(failed_at) as last_failed_at
from failures
group by asset, component
order by repair_hours desc nulls last, cost desc nulls last, failures desc, asset, component
