-- One row per running time: an item's reliability before and after its advice.
-- In a large plant only the leading items have the expected curves. The others show their one model's.
select * replace (
    coalesce(expected_before, reliability_before) as expected_before,
    coalesce(expected_in_cycle, reliability_in_cycle) as expected_in_cycle,
    coalesce(expected_after, reliability_after) as expected_after
)
from before_after
where period = $period and asset = $asset and component is not distinct from $component
order by hours
