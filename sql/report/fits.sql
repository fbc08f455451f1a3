-- One row per model that was fitted to an item's lives or repair times.
select *
from fits
where period = $period and asset = $asset and component is not distinct from $component and problem is null
order by fit_rank
