-- What the power law needs to know of each unit beside its failures.

-- name: unit_starts
-- One row per unit, with its age when its record began. That is NULL without an `in_service` date.
with watched as (
    select asset_id, item_id, min(from_at) as from_at, arg_min(to_at, from_at) as to_at, arg_min(seconds, from_at) as seconds
    from unit_spans
    group by asset_id, item_id
),

-- An asset as a whole takes the register's word on the item that has no component.
dated as (
    select
        watched.asset_id, watched.item_id, original_part,
        coalesce(items.in_service, assets.in_service) as began_at,
        -- Before the log, it ran as much per day as while it was watched.
        case when began_at >= from_at then 0
            else seconds / 3600 * (elapsed_at(from_at) - elapsed_at(began_at)) / nullif(elapsed_at(to_at) - elapsed_at(from_at), 0)
        end as age_hours
    from watched
    join observed_assets as assets using (asset_id)
    left join (select *, case when component is not null then item_id end as unit_item_id from items) as items
        on items.asset_id = watched.asset_id and items.unit_item_id is not distinct from watched.item_id
)

select
    entry_hours,
    case when is_dated then age_hours else 0 end as age_at_start_hours,
    coalesce(not is_dated or age_hours = 0 or original_part, false) as is_original
from units
left join dated on dated.asset_id = units.asset_id and dated.item_id is not distinct from units.item_id
order by unit_id

-- name: replacement_times
-- One row per unit and planned replacement or overhaul, with the hours observed until then.
with jobs as (
    select item_id, started_at, coalesce(work_done = 'overhaul', false) as is_named_overhaul
    from stoppages
    where not failed or work_done = 'overhaul'
    union all
    -- A service of a whole machine renews no part, and so is no stoppage, even if it is an overhaul.
    select item_id, started_at, true
    from work_orders
    join items on items.asset = work_orders.asset and items.component is null
    where kind = 'service' and work_done = 'overhaul' and work_orders.component is null
),

events as (
    select
        asset_id, case when component is not null then item_id end as item_id, started_at,
        running_at(items.asset, jobs.started_at) as seconds, is_named_overhaul
    from jobs
    join items using (item_id)
    -- The orders of one overhaul may follow each other for days. The last of them ends it.
    qualify not is_named_overhaul
        or coalesce(lead(started_at) over (partition by jobs.item_id, is_named_overhaul order by started_at)
            > started_at + interval 7 day, true)
),

times as (
    select spans.asset_id, spans.item_id, true as is_dated, (events.seconds + shift_seconds) / 3600 as hours, is_named_overhaul
    from events
    join unit_spans as spans
        on spans.asset_id = events.asset_id
        and spans.item_id is not distinct from events.item_id
        and started_at >= from_at
        and started_at < to_at
    union all
    -- In a history of ages, a replacement is one by the user's word.
    select asset_id, case when component is not null then item_id end, false, age_hours, true
    from aged_lives
    where ended_by = 'replacement'
)

select distinct on (unit_id, hours) unit_id, hours, is_named_overhaul
from times
join units
    on units.asset_id = times.asset_id
    and units.item_id is not distinct from times.item_id
    and units.is_dated = times.is_dated
order by unit_id, hours, is_named_overhaul desc
