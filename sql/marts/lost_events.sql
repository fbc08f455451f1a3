-- One row per row that renews an item at an unknown time, or an unknown item: a row set aside that can be placed,
-- or an order whose component cannot be read. A shifted row's type cannot be trusted.
-- sources: internal.notes, read_records
select
    asset, component, kind in ('failure', 'replacement') or notes.code = 'shifted' as may_renew,
    not notes.sets_aside as is_of_any_component,
    case when notes.sets_aside then near_from else started_at end as near_from,
    case when notes.sets_aside then near_to else started_at end as near_to,
    source_file, source_row, nullif(sheet, '') as sheet
from internal.notes as notes
join read_records using (load_id, sheet, source_row)
where asset is not null and case
    when notes.sets_aside then outcome = 'set_aside' and near_from is not null
    else notes.code = 'unknown_component' and outcome = 'record' and component is null and started_at is not null
end
