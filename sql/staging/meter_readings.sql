-- One row per reading of an hour meter.
-- sources: meter_values
create or replace temp view meter_readings as
select asset, read_at, reading as hours from meter_values where unit = 'hours'
