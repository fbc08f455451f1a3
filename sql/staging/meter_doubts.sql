-- One row per doubt about a meter or one of its readings.
-- sources: meter_steps, meter_values, order_readings
create or replace temp view meter_doubts as
with lone_readings as (
    select
        arg_min(source_file, read_at) as source_file, arg_min(source_row, read_at) as source_row,
        asset, 'meter_unused' as code, asset as field
    from meter_values
    anti join (select asset, unit from meter_steps where is_plausible) using (asset, unit)
    group by asset, unit
),

jumps as (
    select
        source_file, source_row, asset, 'meter_jump' as code, to_at as dated,
        printf('%.10g', reading_before) as value, printf('%.10g', reading) as other
    from meter_steps
    where not is_plausible
),

slips as (
    select source_file, source_row, asset, 'meter_slip' as code, read_at as dated, printf('%.10g', reading) as value
    from order_readings
    where is_slip
)

from lone_readings
union all by name from jumps
union all by name from slips
