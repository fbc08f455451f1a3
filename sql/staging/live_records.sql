-- One row per record that no later version of its file replaces. `advance` is how far its order has come.
-- sources: exports, internal.records, name_keys, revised_records
create or replace temp view live_records as
select
    records.rowid as record_id, records.*, assets.key as asset_key, components.key as component_key,
    exports.recency, exports.records as export_records,
    coalesce(progress, case when ended_at is null then 1 else 2 end) as advance
from internal.records as records
join exports using (load_id, sheet)
left join name_keys as assets on assets.name = records.asset
left join name_keys as components on components.name = records.component
where records.rowid not in (select record_id from revised_records)
