-- What `wearout explain` shows of the analysis of one item.

-- name: period
-- One row: the latest period analysed.
select max(period) as period from internal.periods

-- name: items
-- One row per item advised in the period.
select * from recommendations join internal.item_results using (period, rank) where period = $period order by rank

-- name: trend
-- One row: the trend tests of the item.
select failures, observed_hours, laplace_u, laplace_p, lewis_robinson_p, mil_hdbk_p, lag1_p, shape, scale
from trends
where period = $period and asset = $asset and component is not distinct from $component

-- name: pools
-- One row per pool that the item was tried in.
select pool, quantity, scope, class, items, failures, decided_by, p, pooled
from pools
where period = $period and pool in (
    select pool from pool_members where period = $period and asset = $asset and component is not distinct from $component
)
order by pool

-- name: fits
-- One row per quantity and distribution fitted.
select
    quantity, distribution, method, chosen, observed, suspended, shape, scale, location, mu, sigma, mean, aicc,
    index_of_fit, test_p, problem
from fits
where period = $period and asset = $asset and component is not distinct from $component
order by quantity, fit_rank

-- name: policies
-- One row per policy evaluated.
select policy, interval_hours, cost_rate, failure_rate, availability
from policies
where period = $period and asset = $asset and component is not distinct from $component
order by cost_rate
