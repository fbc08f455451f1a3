-- One row per item of the outermost drawn systems, or else of the least reliable asset.
with shown as (
    select system from internal.diagrams where period = $period
    union all
    (
        select system
        from systems
        where period = $period and not exists (from internal.diagrams where period = $period)
        order by hours desc, reliability, system
        limit 1
    )
)

select *, count(*) over () as of_its_list
from importance
semi join shown using (system)
where period = $period and birnbaum is not null
order by system, birnbaum desc, asset, component
limit $most_rows
