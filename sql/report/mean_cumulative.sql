-- One row per curve, for the classes with the most failures.
with largest as (
    select class, component, row_number() over (order by count(*) desc, class, component) as place
    from mean_cumulative
    where period = $period
    group by class, component
    having count(*) >= 5
    qualify place <= $most_rows
)

select list(curve order by hours) as points
from mean_cumulative as curve
join largest on largest.class = curve.class and largest.component is not distinct from curve.component
where period = $period
group by place
order by place
