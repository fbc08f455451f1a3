-- One row per unit and failure, with the hours observed until then.
-- sources: aged_lives, items, meter_clock, stoppages, unit_spans, units
-- kept between runs
with events as (
    select asset_id, asset, item_id, started_at, running_at(items.asset, stoppages.started_at) as seconds
    from stoppages
    join items using (item_id)
    where failed
),

dated as (
    select spans.asset_id, spans.item_id, (events.seconds + shift_seconds) / 3600 as hours
    from (from events union all select * replace (null as item_id) from events) as events
    join unit_spans as spans
        on spans.asset_id = events.asset_id
        and spans.item_id is not distinct from events.item_id
        and started_at >= from_at
        and started_at < to_at
),

aged as (
    select asset_id, unnest([item_id, null]) as item_id, age_hours as hours
    from aged_lives
    where ended_by = 'failure'
)

select unit_id, hours
from (select *, true as is_dated from dated union all select *, false from aged) as times
join units
    on units.asset_id = times.asset_id
    and units.item_id is not distinct from times.item_id
    and units.is_dated = times.is_dated
