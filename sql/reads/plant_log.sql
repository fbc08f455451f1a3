-- The staged history as the opportunities and the forecasts take it. Moments are days since 1970.

-- name: log_items
-- One row per item.
with first_orders as (
    select asset, component, min(started_at) as first_at
    from work_orders
    where kind in ('failure', 'replacement')
    group by asset, component
)

select
    items.*,
    epoch(assets.in_service) / 86400 as asset_in_service_day,
    -- A part that its class brings to every machine is known as soon as the part and the machine both are.
    case
        when items.class is not null and bool_or(is_added) over like_items
        then greatest(min(first_at) over like_items, min(first_at) over (partition by asset_id))
        else first_at
    end as named_at,
    coalesce(epoch(named_at) / 86400, '-infinity') as named_day
from items
join observed_assets as assets using (asset_id)
left join first_orders
    on first_orders.asset = items.asset and first_orders.component is not distinct from items.component
window like_items as (partition by items.class, items.component)
order by item_id;

-- name: log_spans
-- One row per stretch in which an item was watched.
select item_id, epoch(from_at) / 86400 as from_day, epoch(to_at) / 86400 as to_day from item_spans;

-- name: log_use
-- One row per asset and month in which it did not run all the time. Time lost to stoppages counts as use.
select asset_id, month, (operating_hours + down_hours) / calendar_hours as use
from monthly
where abs(use - 1) > 1e-6;

-- name: log_failures
-- One row per failure of an item that was being watched.
select
    stoppages.item_id,
    order_row,
    epoch(started_at) / 86400 as day,
    started_at::time <> time '00:00' as is_timed,
    epoch(greatest(known_until, started_at)) / 86400 as restored_day,
    case when repair_hours is not null then (to_seconds - from_seconds) / 3600 end as down_hours,
    waiting_hours,
    orders,
    cost,
    -- These say only that it failed.
    case when failure_mode not in ('unspecified', 'damaged', 'not working') then failure_mode end as failure_mode
from stoppages
semi join item_spans as spans
    on spans.item_id = stoppages.item_id and started_at >= spans.from_at and started_at < spans.to_at
where failed;

-- name: log_waiting_orders
-- One row per failure's order that lasted some hours, and whose text speaks of waiting.
select item_id, epoch(started_at) / 86400 as day, downtime_hours
from work_orders
join items on items.asset = work_orders.asset and items.component is not distinct from work_orders.component
where kind = 'failure' and started_at < getvariable('cutoff') and downtime_hours >= 2
    and regexp_matches(description, $waiting_words, 'i');

-- name: log_jobs
-- One row per planned job. A replacement that repaired a failure is part of that failure.
with jobs as (
    select
        asset_id, item_id, order_row, started_at, known_until as ended_at, 'replacement' as kind,
        (to_seconds - from_seconds) / 3600 as down_hours, cost
    from stoppages
    join items using (item_id)
    where not failed
    union all
    select assets.asset_id, item_id, order_row, started_at, ended_at, kind, downtime_hours, cost
    from numbered_orders as orders
    join observed_assets as assets using (asset)
    left join items on items.asset = orders.asset and items.component = orders.component
    where kind in ('service', 'inspection') and started_at < getvariable('cutoff')
)

select
    asset_id,
    item_id,
    order_row,
    epoch(started_at) / 86400 as day,
    epoch(greatest(ended_at, started_at)) / 86400 as end_day,
    kind = 'service' as is_service,
    kind = 'replacement' as is_replacement,
    down_hours,
    cost
from jobs;
