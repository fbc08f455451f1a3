-- One row per reading that follows another of its meter. `amount` is the rise, in seconds for an hour meter.
-- sources: meter_values, work_orders
create or replace temp table meter_steps as
with steps as (
    select
        asset, unit, source_file, source_row, reading,
        lag(read_at) over by_time as from_at,
        read_at as to_at,
        lag(reading) over by_time as reading_before,
        (reading - reading_before) * case when unit = 'hours' then 3600 else 1 end as amount,
        epoch(to_at - from_at) as seconds
    from meter_values
    window by_time as (partition by asset, unit order by read_at)
    qualify from_at is not null
),

limited as (
    select
        *,
        case
            -- An hour meter cannot run faster than time; a reading without a time may be a day off.
            when unit = 'hours' then seconds + case when to_at::time = time '00:00' then 86400 else 3600 end
            -- A counter that gains ten times its usual pace, with a week to spare, has a digit too many.
            else 10 * (seconds + 7 * 86400) * median(amount / seconds) filter (amount > 0) over (partition by asset, unit)
        end as most
    from steps
),

-- A machine that stands still does not go on failing.
stuck as (
    select steps.asset, unit, to_at
    from steps
    join work_orders
        on work_orders.asset = steps.asset and kind = 'failure' and started_at between from_at and to_at
    where amount = 0
    group by steps.asset, unit, to_at
    having count(distinct started_at::date) > 2
)

select
    asset, unit, source_file, source_row, reading, reading_before, from_at, to_at, amount,
    coalesce(amount between 0 and most, false) and stuck.asset is null as is_plausible
from limited
left join stuck using (asset, unit, to_at)
