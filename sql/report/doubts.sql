-- One row per code of the findings that belong on page one, up to the period, with the first of them.
select
    code,
    source_file,
    details,
    count(*) over by_code as findings,
    count(distinct source_file) over by_code as files
from findings
where list_contains($codes, code) and coalesce(strftime(dated, '%Y-%m') <= $period, true)
window by_code as (partition by code)
qualify row_number() over (partition by code order by source_file, sheet, source_row, asset, dated) = 1
order by code = 'guessed', list_position($codes, code)
