-- One row per asset, unit and moment at which an order gives a new meter reading, up to the cutoff.
-- A slip lies outside the readings before and after it, as a typing error does. A reset does not.
-- sources: work_orders
-- variables: cutoff
create or replace temp table order_readings as
with readings as (
    select
        asset, coalesce(meter_unit, 'units') as unit, started_at as read_at, max(meter) as reading,
        max(ended_at) filter (kind in ('failure', 'replacement')) as up_at,
        arg_max(source_file, meter) as source_file, arg_max(source_row, meter) as source_row
    from work_orders
    where meter > 0 and started_at < getvariable('cutoff')  -- a zero is a reading that nobody took
    group by asset, unit, read_at
),

-- Many systems copy the last reading into each new order.
changed as (
    from readings
    qualify reading is distinct from lag(reading) over (partition by asset, unit order by read_at)
)

select
    * exclude (up_at),
    coalesce(
        lag(reading) over by_time <= lead(reading) over by_time
            and reading not between lag(reading) over by_time and lead(reading) over by_time,
        false
    ) as is_slip,
    -- A meter stands still during a repair. An end close to the next reading may be an order that was left open.
    case when up_at > read_at and coalesce(up_at - read_at < lead(read_at) over by_time - up_at, true) then up_at end
        as still_until
from changed
window by_time as (partition by asset, unit order by read_at)
