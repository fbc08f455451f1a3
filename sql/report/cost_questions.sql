-- One row per row of items.csv to fill in, with the advice of the first item that it is for.
select questions.asset, questions.component, items, conditional, adds_failures, break_even_ratio, mttr_hours
from internal.cost_questions as questions
join recommendations on recommendations.period = $period and recommendations.rank = item_rank
join internal.item_results as results on results.period = $period and results.rank = item_rank
where questions.period = $period
order by place
