-- One row per doubt. `field`, `value` and `other` fill the message of its code.
-- sources: coverage_doubts, messages, meter_doubts, name_doubts, row_doubts, stoppage_doubts
with doubts as (
    from row_doubts
    union all by name from coverage_doubts
    union all by name from stoppage_doubts
    union all by name from meter_doubts
    union all by name from name_doubts
)

select
    source_file, source_row, asset, code,
    format(messages.template, coalesce(field, ''), coalesce(value, ''), coalesce(other, '')) as message,
    nullif(sheet, '') as sheet,
    dated,
    json_object('field', field, 'value', coalesce(value, ''), 'other', coalesce(other, '')) as details
from doubts
join messages using (code)
order by source_file nulls first, sheet, source_row, asset, code, dated, value, other
