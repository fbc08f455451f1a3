-- One row per policy that was evaluated for an item, the cheapest first.
select *
from policies
where period = $period and asset = $asset and component is not distinct from $component
order by cost_rate, policy
