-- One row per hour-meter reading that follows another of its asset.
create or replace temp table meter_steps as
with readings as (
    select asset, read_at, max(hours) as hours, max(file) as source_file, max(row) as source_row
    from meter_readings
    where read_at <= getvariable('cutoff')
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
    -- A meter cannot run backwards, nor faster than time; a day's grace allows for readings without a time.
    seconds between 0 and epoch(to_at - from_at) + 86400 as is_plausible
from steps
where from_at is not null
