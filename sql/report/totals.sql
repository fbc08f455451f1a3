-- One row per month in order, one for the year, and one per asset as the Pareto ranks them.
select totals.*, count(*) over (partition by scope) as of_its_list
from internal.totals as totals
left join (from pareto where period = $period and component is null) as pareto
    on scope = 'asset' and pareto.asset = name
where totals.period = $period
qualify row_number() over (partition by scope order by pareto.rank, name) <= $most_rows
order by scope, pareto.rank, name
