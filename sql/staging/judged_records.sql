-- One row per record, with its final outcome and one spelling of each name.
-- sources: duplicates, internal.files, internal.records, spellings
-- variables: now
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
    end as outcome,
    -- Records that are alike in these are read once.
    hash(records.asset, records.component, class, description, cause, failure_mode, kind = 'failure') as text_id
from internal.records as records
join internal.files as files using (load_id)
left join duplicates on duplicates.record_id = records.rowid
left join (from spellings where role = 'asset') as assets on assets.name = records.asset
left join (from spellings where role = 'component') as components on components.name = records.component
