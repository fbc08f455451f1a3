--: the whole plant, month by month; blank is unknown
select
    month,
    count(*) as assets,
    sum(failures) as failures,
    sum(downtime_hours) as downtime_hours,
    sum(operating_hours) / nullif(sum(kpis.failures), 0) as mtbf_hours,
    sum(mttr_hours * (kpis.failures - failures_without_duration))
        / nullif(sum(kpis.failures - failures_without_duration), 0) as mttr_hours,
    case
        when count(availability) = count(*) then sum(availability * required_hours) / sum(required_hours)
    end as availability,
    sum(cost) as cost
from kpis
group by month
order by month
