-- One row per meter, stretch over which its count is taken to rise evenly, and month of that stretch. Before the
-- first reading, after the last and across an implausible one, it rises at its mean rate.
-- The month lets a clock find a moment's stretch without going through all the others.
-- sources: meter_steps
-- variables: first_reading_at, last_reading_at
create or replace temp macro meter_month(moment) as
month_index(least(greatest(moment, getvariable('first_reading_at')::timestamp), getvariable('last_reading_at')::timestamp));

create or replace temp table meter_stretches as
with rates as (
    select
        asset, unit,
        sum(amount) / sum(epoch(to_at - from_at)) as counted_rate,
        case when unit = 'hours' then least(counted_rate, 1) else counted_rate end as mean_rate
    from meter_steps
    where is_plausible
    group by asset, unit
),

steps as (
    select
        asset, unit, from_at, to_at, mean_rate,
        case when is_plausible then amount / epoch(to_at - from_at) else mean_rate end as step_rate,
        step_rate * epoch(to_at - from_at) as step_amount
    from meter_steps
    join rates using (asset, unit)
),

stretches as (
    select
        asset, unit, from_at as opens_at, to_at as closes_at, from_at as anchor_at, step_rate as rate,
        sum(step_amount) over (partition by asset, unit order by from_at) - step_amount as anchor_amount
    from steps
    union all
    select asset, unit, timestamp '-infinity', min(from_at), min(from_at), any_value(mean_rate), 0
    from steps
    group by asset, unit
    union all
    select asset, unit, max(to_at), timestamp 'infinity', max(to_at), any_value(mean_rate), sum(step_amount)
    from steps
    group by asset, unit
)

select
    -- Named unlike any column that a caller passes to a clock's macro, which would otherwise bind to these.
    asset as metered_asset, unit as metered_unit, opens_at, closes_at, anchor_at, rate, anchor_amount,
    unnest(generate_series(meter_month(opens_at), meter_month(closes_at))) as metered_month
from stretches
