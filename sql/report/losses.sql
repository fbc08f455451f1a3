-- One row per loss that could be avoided on an item, or on that part of the machines of its class.
select losses.*
from opportunities as losses
left join assets on assets.asset = $asset
where period = $period
    and direction = 'worse'
    and not is_quiet
    and losses.component is not distinct from $component
    and (losses.asset = $asset or (losses.asset is null and $component is not null and losses.class = assets.class))
order by rank
limit 3
