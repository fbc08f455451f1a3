-- One row per unit and stretch of observation, laid end to end on the asset's running clock.
-- sources: asset_spans, item_spans, items, meter_clock, observed_assets
create or replace temp table unit_spans as
with spans as (
    select asset_id, asset, item_id, from_at, to_at
    from item_spans join items using (item_id)
    where component is not null
    union all
    select asset_id, asset, null, from_at, to_at from asset_spans join observed_assets using (asset_id)
),

measured as (
    select *, running_at(asset, from_at) as from_seconds, running_at(asset, to_at) as to_seconds from spans
)

select
    asset_id, asset, item_id, from_at, to_at,
    to_seconds - from_seconds as seconds,
    sum(seconds) over (partition by asset_id, item_id order by from_at) - to_seconds as shift_seconds
from measured
