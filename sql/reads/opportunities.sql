-- name: orders_behind
-- One row per opportunity and order behind it.
select
    rank, order_id, asset, component, kind, started_at, downtime_hours, cost, description, source_file, sheet,
    source_row
from behind_opportunities
join numbered_orders using (order_row)
order by rank, started_at desc, source_row;

-- name: earlier_opportunities
-- One row per opportunity of an earlier period.
select period, kind, asset, component, class, since, failures_per_year, hours_per_year, cost_per_year
from opportunities
where period < $period and direction = 'worse';
