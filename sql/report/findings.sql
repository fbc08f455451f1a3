-- One row for each of the first findings of a code, up to the period. The last says how many more there are.
with numbered as (
    select
        source_file, sheet, source_row, code, details,
        row_number() over (partition by code order by source_file, sheet, source_row, asset, dated) as place,
        count(*) over (partition by code) as of_its_code
    from findings
    where coalesce(strftime(dated, '%Y-%m') <= $period, true)
)

select source_file, sheet, source_row, code, details,
    case when place = $most_rows then of_its_code - place else 0 end as more
from numbered
where place <= $most_rows
order by source_file is not null, code, place
