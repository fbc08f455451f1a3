-- One row per interval: an item's cost or downtime as a share of today's.
select hours, share
from internal.interval_curves
where period = $period and asset = $asset and component is not distinct from $component
order by hours
