-- One row per item advised in the latest period before this one. An interval without a range was never rounded.
select
    asset, component,
    action,
    interval_hours,
    case when interval_low_hours is not null then interval_hours end as rounded_hours,
    trend is not null as had_trend,
    today_hours,
    results.cost_ratio,
    failures,
    complete_lives
from recommendations
join internal.item_results as results using (period, rank)
where period = (select max(period) from internal.periods where period < $period)
