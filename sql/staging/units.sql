-- One row per unit, which is what a trend is tested on: an item, or an asset as a whole (item_id is NULL).
-- sources: aged_lives, unit_spans
create or replace temp table units as
with dated as (
    select asset_id, item_id, 0::double as entry_hours, sum(seconds) / 3600 as end_hours, true as is_dated
    from unit_spans
    group by asset_id, item_id
),

aged as (
    select asset_id, item_id, min(watched_from) as entry_hours, max(age_hours) as end_hours, false as is_dated
    from aged_lives
    where asset_id not in (select asset_id from dated)
    group by grouping sets ((asset_id, item_id), (asset_id))
    having grouping(item_id) = 1 or any_value(component) is not null
)

select (row_number() over (order by asset_id, item_id nulls first) - 1)::integer as unit_id, *
from (from dated union all from aged)
