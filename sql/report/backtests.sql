-- One row per horizon, over all the earlier dates. Skill is the share of the constant rate's deviance avoided.
select
    months,
    count(*) as dates,
    sum(items) as forecasts,
    sum(failures) as failures,
    sum(expected_failures) as expected_failures,
    sum(constant_failures) as constant_failures,
    1 - sum(deviance) / nullif(sum(constant_deviance), 0) as skill,
    1 - sum(brier * items) / nullif(sum(constant_brier * items), 0) as brier_skill
from backtests
where period = $period
group by months
order by months
limit $most_rows
