-- One row per unbroken stretch in which an asset was observed.
create or replace temp table asset_spans as
with runs as (
    select asset_id, from_at, to_at, month - row_number() over (partition by asset_id order by month) as run
    from asset_months
)

select asset_id, min(from_at) as from_at, max(to_at) as to_at from runs group by asset_id, run;

-- The same for an item, which may have its own dates of service.
create or replace temp table item_spans as
select item_id, greatest(spans.from_at, in_service) as from_at, least(spans.to_at, retired) as to_at
from items
join asset_spans as spans using (asset_id)
where greatest(spans.from_at, in_service) < least(spans.to_at, retired)
