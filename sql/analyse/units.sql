-- One row per unit of a trend test.
select unit_id, assets.asset, items.component, end_hours
from units
join observed_assets as assets using (asset_id)
left join items using (item_id)
order by unit_id
