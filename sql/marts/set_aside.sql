-- One row per faulty record that no later export repeats or puts right.
-- sources: internal.notes, internal.raw_lines, messages, read_records
select
    records.source_file,
    records.source_row,
    format(messages.template, coalesce(notes.field, ''), coalesce(notes.value, ''), coalesce(notes.other, ''))
        as reason,
    replace(raw.line, chr(31), ' | ') as raw,
    nullif(records.sheet, '') as sheet,
    records.asset,
    records.component,
    notes.code,
    json_object('field', notes.field, 'value', coalesce(notes.value, ''), 'other', notes.other) as details
from internal.notes as notes
join read_records as records using (load_id, sheet, source_row)
join internal.raw_lines as raw using (load_id, sheet, source_row)
join messages using (code)
where notes.sets_aside and records.outcome = 'set_aside'
order by records.record_id
