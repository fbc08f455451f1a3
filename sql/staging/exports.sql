-- One row per sheet of a file. The higher its recency, the later the state it shows, whichever was loaded first.
create or replace temp table exports as
select
    load_id, sheet, count(*) as records,
    row_number() over (
        order by max(last_at) filter (last_at <= getvariable('now')) nulls first, load_id, sheet
    ) as recency
from (select load_id, sheet, greatest(started_at, ended_at) as last_at from internal.records)
group by load_id, sheet;

-- One row per record that no later version of its file replaces. `advance` is how far its order has come.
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
