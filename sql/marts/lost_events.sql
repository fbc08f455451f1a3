-- One row per row set aside that can be placed in an item's history. A shifted row's type cannot be trusted.
-- sources: internal.notes, judged_records
select
    asset, component, kind in ('failure', 'replacement') or notes.code = 'shifted' as may_renew,
    near_from, near_to, source_file, source_row, nullif(sheet, '') as sheet
from internal.notes as notes
join judged_records using (load_id, sheet, source_row)
where notes.sets_aside and outcome = 'set_aside' and asset is not null and near_from is not null
