-- One row per component that an order names, or that was found in one.
-- sources: order_texts, part_traits
with texts as (
    select component, description, sum(orders) as orders
    from order_texts
    where description is not null
    group by component, description
),

samples as (
    select component, array_to_string(arg_min(left(description, 80), (-orders, description), 3), ' | ') as sample_texts
    from texts
    group by component
),

sources as (
    select component, arg_min(component_source, (-orders, component_source)) as component_source
    from (select component, component_source, sum(orders) as orders from order_texts group by component, component_source)
    group by component
),

counts as (
    select
        component, count(distinct asset) as assets, sum(orders) as orders,
        coalesce(sum(orders) filter (is_failure), 0) as failure_orders
    from order_texts
    where orders > 0
    group by component
)

select
    component, component_source,
    case when catch_all then 'no part' when many then 'many parts' else 'one part' end as stands_for,
    assets, orders, failure_orders, sample_texts
from counts
join sources using (component)
join part_traits using (component)
left join samples using (component)
order by failure_orders desc, component
