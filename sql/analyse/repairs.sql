-- One row per failure whose repair time is known.
select item_id, repair_hours as hours
from losses
where repair_hours > 0
order by item_id, position, hours
