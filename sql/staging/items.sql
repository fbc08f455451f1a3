-- One row per item, with its settings and how much it is used.
-- sources: listed_items, usage_rates
create or replace temp table items as
select listed_items.*, usage_unit, usage_per_hour
from listed_items
left join usage_rates using (asset)
order by item_id
