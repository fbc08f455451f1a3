-- No rows: the clock `usage_at`, by the odometers and cycle counters.
-- sources: meter_stretches
-- only if: has_counters
create or replace temp macro usage_at(of_asset, moment) as (
    select any_value(stretch.anchor_amount + stretch.rate * epoch(moment - stretch.anchor_at))
    from meter_stretches as stretch
    where stretch.metered_asset = of_asset and stretch.metered_unit <> 'hours'
        and stretch.metered_month = meter_month(moment)
        and stretch.opens_at <= moment and moment < stretch.closes_at
)
