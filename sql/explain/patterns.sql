-- What `wearout explain` shows of an item beyond its one model.

-- name: life_patterns
-- One row per failure mode or population within its lives.
select pattern, failure_mode, failures, share, shape, shape_lower, shape_upper, scale, b10, p
from life_patterns
where period = $period and asset = $asset and component is not distinct from $component
order by part

-- name: remaining_life
-- One row: what is left of its present life.
select age_hours, hazard, remaining_hours, remaining_hours_low, remaining_hours_high, reliability_month
from remaining_lives
where period = $period and asset = $asset and component is not distinct from $component

-- name: repair_effect
-- One row: how much its repairs restore.
select repair, used, kijima, q, q_lower, q_upper, shape, scale, as_good_as_new_p, as_bad_as_old_p, virtual_age_hours
from repair_effects
where period = $period and asset = $asset and component is not distinct from $component
