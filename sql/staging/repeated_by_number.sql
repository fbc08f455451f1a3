-- One row per record that repeats an order number, or shows an earlier state of that order.
-- sources: live_records, repeated_keys
create or replace temp table repeated_by_number as
with standings as (
    select
        *,
        -- The furthest state wins, and then the latest export.
        max(advance) over (partition by order_key, asset_key, recency) * 1000000 + recency as standing
    from live_records
    semi join repeated_keys using (order_key)
    where outcome <> 'set_aside'
),

compared as (
    select
        record_id, standing, advance, progress, started_at, description, asset_key, order_key,
        arg_max({standing: standing, started_at: started_at, description: description}, standing)
            over (partition by order_key, asset_key) as best,
        max(standing) over (partition by order_key, started_at::date) as best_of_day,
        max(standing) over (partition by order_key) as best_of_number,
        max(advance) over (partition by order_key, recency, asset_key, component_key, started_at) as furthest,
        row_number() over (
            partition by order_key, recency, asset_key, component_key, started_at, ended_at, downtime_hours, cost,
                description, kind, outcome
            order by source_row
        ) as copy
    from standings
)

select record_id
from (select *, abs(date_diff('day', started_at, best.started_at)) as days_apart from compared)
where copy > 1
    or advance < furthest
    or (started_at is not null and standing < best_of_day)
    or (asset_key is null and standing < best_of_number)
    -- Some plants start their numbers anew each month or year, so work that was done well apart is another order
    -- if it is otherwise described, or has a number too small to be unique.
    or (standing < best.standing and not coalesce(
        coalesce(progress, 2) = 2 and days_apart > 7 and coalesce(
            lower(description) <> lower(best.description), days_apart > 180 or length(order_key) <= 2
        ),
        false
    ))
