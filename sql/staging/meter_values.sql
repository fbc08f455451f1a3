-- One row per reading that is used. An asset has at most one hour meter and one counter of another unit.
-- Each is read from meters.csv where that has two readings of it, and else from the orders.
-- sources: order_readings, registered_readings
create or replace temp table meter_values as
with readings as (
    select
        asset, unit, read_at, max(reading) as reading, max(file) as source_file, max(row) as source_row,
        true as is_registered
    from registered_readings
    group by asset, unit, read_at
    union all
    select asset, unit, read_at, reading, source_file, source_row, false from order_readings where not is_slip
),

chosen as (
    select asset, unit, is_registered
    from readings
    group by asset, unit, is_registered
    having is_registered or count(*) > 1
    qualify row_number() over (
        partition by asset, unit = 'hours' order by count(*) > 1 desc, is_registered desc, count(*) desc, unit
    ) = 1
)

select * exclude (is_registered) from readings semi join chosen using (asset, unit, is_registered)
union all
select asset, unit, still_until, reading, source_file, source_row
from order_readings
semi join (from chosen where not is_registered) using (asset, unit)
where not is_slip and still_until is not null
