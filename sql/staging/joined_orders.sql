-- One row per failure order that belongs to the failure of another order, with the component found for that one.
-- Where the log states no component, orders during one stop of a machine are one failure, whatever their texts name.
-- Only an order that says that its own part was replaced stays a failure of that part.
-- sources: repair_stages, stop_orders
-- kept between runs
with orders as (
    select order_row, asset, component, renews, started_at, greatest(reach, next_at) as reach
    from stop_orders
    left join repair_stages using (order_row)
    semi join (select asset from stop_orders where component is not null and stated_component is null) using (asset)
    where failed and start_is_timed and stated_component is null
),

opening as (
    select *, coalesce(started_at > max(reach) over earlier, true) as is_first
    from orders
    window earlier as (
        partition by asset order by started_at, order_row rows between unbounded preceding and 1 preceding
    )
),

stops as (
    select *, count_if(is_first) over (partition by asset order by started_at, order_row rows unbounded preceding) as stop
    from opening
),

named as (
    select asset, stop, arg_min(component, (renews is not true, started_at, order_row)) as component
    from stops
    group by asset, stop
    having count(*) > 1
)

select order_row, named.component
from stops
join named using (asset, stop)
where stops.component is distinct from named.component and stops.renews is not true
