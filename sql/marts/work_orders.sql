-- One row per dated record that stands.
-- sources: read_records, repeated_keys
-- variables: now
with orders as not materialized (
    select * from read_records where outcome = 'record' and started_at is not null
),

-- The child of a failure's order is more work on that failure, unless it names another component.
children as (
    select
        child.record_id,
        min(parent.order_id) as parent_order_id,
        bool_or(parent.kind = 'failure' and coalesce(child.stated_component = parent.stated_component, true)) as is_same_failure
    from orders as child
    join orders as parent on parent.order_key = child.parent_order_key and parent.asset = child.asset
    where child.order_key is distinct from parent.order_key
    group by child.record_id
),

-- An export that splits an order into rows often repeats the order's total on each.
repeated_totals as (
    select record_id
    from orders
    semi join repeated_keys using (order_key)
    window same_order as (partition by order_key, load_id, sheet, asset)
    qualify min(cost) over same_order = max(cost) over same_order
        and source_row > min(source_row) filter (cost is not null) over same_order
)

select
    order_id,
    asset,
    component,
    component_source,
    case
        when typed_kind in ('failure', 'other') and children.is_same_failure then 'other'
        else kind
    end as kind,
    work_done,
    renews,
    failure_mode,
    started_at,
    -- An end that is still to come is a plan.
    case when ended_at <= getvariable('now') then ended_at end as ended_at,
    case when ended_at is null or ended_at <= getvariable('now') then downtime_hours end as downtime_hours,
    case when repeated_totals.record_id is null then cost end as cost,
    description,
    source_file,
    source_row,
    nullif(sheet, '') as sheet,
    coalesce(children.parent_order_id, orders.parent_order_id) as parent_order_id,
    start_is_timed,
    meter,
    meter_unit
from orders
left join children using (record_id)
left join repeated_totals using (record_id)
order by orders.record_id
