-- One row per hour-meter reading that follows another of its asset.
-- sources: meter_readings, work_orders
create or replace temp table meter_steps as
with readings as (
    select asset, read_at, max(hours) as hours, max(file) as source_file, max(row) as source_row
    from meter_readings
    group by asset, read_at
),

steps as (
    select
        asset, source_file, source_row, hours,
        lag(read_at) over by_time as from_at,
        read_at as to_at,
        lag(hours) over by_time as hours_before,
        (hours - hours_before) * 3600 as seconds
    from readings
    window by_time as (partition by asset order by read_at)
)

select
    asset, source_file, source_row, hours, hours_before, from_at, to_at, seconds,
    -- A meter cannot run backwards, nor faster than time; a reading without a time may be a day off.
    seconds between 0 and epoch(to_at - from_at) + case when to_at::time = time '00:00' then 86400 else 3600 end
        -- Nor does a machine that stands still go on failing.
        and not (seconds = 0 and (
            select count(distinct started_at::date) > 2
            from work_orders
            where work_orders.asset = steps.asset and kind = 'failure' and started_at between from_at and to_at
        )) as is_plausible
from steps
where from_at is not null
