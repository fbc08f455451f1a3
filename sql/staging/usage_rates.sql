-- One row per asset with an odometer or a cycle counter: what it counted per running hour in its last year.
-- sources: meter_clock, meter_steps, usage_clock
create or replace temp table usage_rates as
with counters as (
    select
        asset, unit as usage_unit, max(to_at) as last_at,
        greatest(min(from_at), last_at - interval 365 day) as first_at
    from meter_steps
    where is_plausible and unit <> 'hours'
    group by asset, unit
)

select
    asset,
    usage_unit,
    (usage_at(asset, last_at) - usage_at(asset, first_at))
        / nullif((running_at(asset, last_at) - running_at(asset, first_at)) / 3600, 0) as usage_per_hour
from counters
