-- No rows: the clock `running_at`, by the hour meters.
-- sources: calendar_clock, meter_stretches
-- only if: has_hour_meters
create or replace temp macro running_at(of_asset, moment) as coalesce(
    (
        select any_value(stretch.anchor_amount + stretch.rate * epoch(moment - stretch.anchor_at))
        from meter_stretches as stretch
        where stretch.metered_asset = of_asset and stretch.metered_unit = 'hours'
            and stretch.metered_month = meter_month(moment)
            and stretch.opens_at <= moment and moment < stretch.closes_at
    ),
    scheduled_at(moment)
)
