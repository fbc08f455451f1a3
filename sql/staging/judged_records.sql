-- One row per record, with its final outcome and one spelling of each name: the most frequent, then the earliest.
create or replace temp table duplicates as
select record_id from revised_records
union select record_id from repeated_by_number
union select record_id from repeated_by_content
union select record_id from repeated_faults;

create or replace temp table spellings as
with pairs as (
    select asset, component, count(*) as uses, min(started_at) as first_at
    from internal.records
    where rowid not in (select record_id from duplicates)
    group by asset, component
),

used as (
    select 'asset' as role, asset as name, sum(uses) as uses, min(first_at) as first_at from pairs group by asset
    union all
    select 'component', component, sum(uses), min(first_at) from pairs group by component
)

-- Only the spellings that give way to another.
select role, name, first_value(name) over (partition by role, key order by uses desc, first_at, name) as shown
from used
join name_keys using (name)
qualify shown <> name;

create or replace temp view judged_records as
select
    records.* exclude (outcome, asset, component),
    records.rowid as record_id,
    files.source_file,
    coalesce(assets.shown, records.asset) as asset,
    coalesce(components.shown, records.component) as component,
    records.outcome = 'record' and records.started_at > getvariable('now') as is_future,
    case
        when duplicates.record_id is not null then 'duplicate'
        when is_future then 'not_done'
        else records.outcome
    end as outcome
from internal.records as records
join internal.files as files using (load_id)
left join duplicates on duplicates.record_id = records.rowid
left join (from spellings where role = 'asset') as assets on assets.name = records.asset
left join (from spellings where role = 'component') as components on components.name = records.component
