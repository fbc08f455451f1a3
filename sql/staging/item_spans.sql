-- One row per unbroken stretch in which an item was observed. It may have its own dates of service.
-- sources: asset_spans, items
create or replace temp table item_spans as
select item_id, greatest(spans.from_at, in_service) as from_at, least(spans.to_at, retired) as to_at
from items
join asset_spans as spans using (asset_id)
where greatest(spans.from_at, in_service) < least(spans.to_at, retired)
