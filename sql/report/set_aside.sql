-- One row per row set aside, except those known to belong after the period.
select source_file, sheet, source_row, raw, code, details, count(*) over () as of_its_list
from set_aside
anti join (from internal.lost_events where strftime(near_from, '%Y-%m') > $period) as later
    on later.source_file = set_aside.source_file
    and later.source_row = set_aside.source_row
    and later.sheet is not distinct from set_aside.sheet
order by source_file, sheet, source_row
limit $most_rows
