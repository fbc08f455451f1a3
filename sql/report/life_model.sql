-- One row, or none: what an item's life model rests on.
select *
from life_models
where period = $period and asset = $asset and component is not distinct from $component
