select hours, reliability_before, reliability_in_cycle, reliability_after
from before_after
where period = $period and asset = $asset and component is not distinct from $component
order by hours
