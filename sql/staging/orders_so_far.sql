-- One row: the work orders up to the cutoff, and a digest that shows whether they have changed.
-- sources: work_orders
-- variables: cutoff
-- kept between runs
select
    count(*) as orders,
    -- The same number as md5_number_lower gives, and faster.
    coalesce(sum((md5_number(
        concat_ws('|', asset, component, kind, epoch(started_at), epoch(ended_at), downtime_hours, cost)
    ) >> 64)::ubigint), 0)::text as orders_digest
from work_orders
where started_at < getvariable('cutoff')
