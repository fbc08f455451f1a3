-- One row per stretch over which an asset's running is taken as even. Before the first reading, after the
-- last and across an implausible one, the asset runs at its mean rate.
-- sources: meter_steps
-- only if: has_meters
create or replace temp table meter_stretches as
with rates as (
    select asset, least(sum(seconds) / sum(epoch(to_at - from_at)), 1) as rate
    from meter_steps
    where is_plausible
    group by asset
),

steps as (
    select
        asset, from_at, to_at,
        case when is_plausible then seconds / epoch(to_at - from_at) else rates.rate end as step_rate,
        step_rate * epoch(to_at - from_at) as step_seconds,
        rates.rate as mean_rate
    from meter_steps
    join rates using (asset)
)

select
    -- Named unlike any column that a caller passes to the macro, which would otherwise bind to these.
    asset as metered_asset, from_at as opens_at, to_at as closes_at, from_at as anchor_at, step_rate as rate,
    sum(step_seconds) over (partition by asset order by from_at) - step_seconds as anchor_seconds
from steps
union all
select asset, timestamp '-infinity', min(from_at), min(from_at), any_value(mean_rate), 0 from steps group by asset
union all
select asset, max(to_at), timestamp 'infinity', max(to_at), any_value(mean_rate), sum(step_seconds)
from steps
group by asset
