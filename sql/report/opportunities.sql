-- name: opportunities
-- One row per loss that has not been rejected, with its latest orders and the totals of all such rows.
with latest_orders as (
    select rank, max_by({'started_at': started_at, 'description': description}, (started_at, source_row), 3) as orders
    from opportunity_orders
    where period = $period and description is not null
    group by rank
)

select
    opportunities.*,
    coalesce(orders, []) as orders,
    count(*) over () as of_its_list
from opportunities
left join latest_orders using (rank)
where period = $period and direction = 'worse' and not is_quiet
order by rank
limit $most_rows;

-- name: opportunity_totals
-- One row. A sum is given only if every loss that has failures has it.
with losses as (
    select * from opportunities where period = $period and direction = 'worse'
)

select
    sum(failures_per_year) as failures_per_year,
    case when count(*) filter (failures_per_year > 0 and hours_per_year is null) = 0 then sum(hours_per_year) end
        as hours_per_year,
    case when count(*) filter (failures_per_year > 0 and cost_per_year is null) = 0 then sum(cost_per_year) end
        as cost_per_year,
    (select count(*) from losses where is_quiet) as rejected,
    exists (from losses where kind = 'burst' and not is_quiet) as has_bursts
from losses
where not is_quiet and kind <> 'burst'  -- a burst's size is what it has taken so far, and not a year's
limit $most_rows;

-- name: improvements
-- One row per change for the better.
select *, count(*) over () as of_its_list
from opportunities
where period = $period and direction = 'better'
order by rank
limit $most_rows;

-- name: opportunity_follow_ups
-- One row per accepted opportunity.
select *, count(*) over () as of_its_list
from opportunity_follow_ups
where period = $period
order by decided_on desc, kind, asset, component, class
limit $most_rows;
