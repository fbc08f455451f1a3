-- One row per failure of an item, by its age, with the model's figure.
select *
from survival
where period = $period and asset = $asset and component is not distinct from $component and quantity = 'ttf'
order by hours, median_rank
