-- One row per running time: an item's reliability before and after its advice.
select *
from before_after
where period = $period and asset = $asset and component is not distinct from $component
order by hours
