-- One row per record, with its final outcome and one spelling of each name: the most frequent, then the earliest.
create or replace temp table duplicates as
select record_id from revised_records
union select record_id from repeated_by_number
union select record_id from repeated_by_content
union select record_id from repeated_faults;

create or replace temp table spellings as
select asset_key, asset, component_key, component, count(*) as uses, min(started_at) as first_at
from internal.records
where rowid not in (select record_id from duplicates)
group by asset_key, asset, component_key, component;

create or replace temp view judged_records as
with asset_names as (
    select distinct on (asset_key) asset_key, asset
    from spellings
    group by asset_key, asset
    order by asset_key, sum(uses) desc, min(first_at), asset
),

component_names as (
    select distinct on (component_key) component_key, component
    from spellings
    group by component_key, component
    order by component_key, sum(uses) desc, min(first_at), component
)

select
    records.* exclude (outcome, asset, component),
    records.rowid as record_id,
    files.source_file,
    asset_names.asset,
    component_names.component,
    records.outcome = 'record' and records.started_at > getvariable('now') as is_future,
    case
        when duplicates.record_id is not null then 'duplicate'
        when is_future then 'not_done'
        else records.outcome
    end as outcome
from internal.records as records
join internal.files as files using (load_id)
left join duplicates on duplicates.record_id = records.rowid
left join asset_names using (asset_key)
left join component_names using (component_key)
