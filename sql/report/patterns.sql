-- One row per thing known of an item beyond its one model: its remaining life, a part of a pattern, or its repairs.
select *
from (
    select *, 'remaining' as subject from remaining_lives
    union all by name
    select *, 'pattern' as subject from life_patterns
    union all by name
    select *, 'repair' as subject from repair_effects
    union all by name
    select period, asset, component, overhauls, entry_hours, 'clock' as subject from trends where overhauls > 0 or entry_hours > 0
)
where period = $period and asset = $asset and component is not distinct from $component
order by subject, part
