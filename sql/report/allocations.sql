-- One row per target and block, and per item of the highest target that can be reached.
with highest as (
    select max(target) as target from allocations where period = $period and level = 'item'
)

select *, count(*) filter (level = 'item') over () as items_raised
from allocations
where period = $period and (level <> 'item' or (status <> 'met' and target = (select target from highest)))
order by level = 'item', rowid
limit 3 * $most_rows
