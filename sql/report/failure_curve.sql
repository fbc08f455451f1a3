-- One row per step of an item's count of failures.
select hours, failures, expected
from internal.failure_curves
where period = $period and asset = $asset and component is not distinct from $component
order by hours, failures
