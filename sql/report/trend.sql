-- One row, or none: an item's trend tests.
select * from trends where period = $period and asset = $asset and component is not distinct from $component
