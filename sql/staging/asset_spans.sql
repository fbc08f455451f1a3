-- One row per unbroken stretch in which an asset was observed.
-- sources: asset_months
create or replace temp table asset_spans as
with runs as (
    select asset_id, from_at, to_at, month - row_number() over (partition by asset_id order by month) as run
    from asset_months
)

select asset_id, min(from_at) as from_at, max(to_at) as to_at from runs group by asset_id, run
