-- No rows: the macros that every model may use.
-- variables: timezone
create or replace temp macro month_index(moment) as (year(moment) * 12 + month(moment) - 1)::integer;
create or replace temp macro month_start(number) as make_date(number // 12, number % 12 + 1, 1)::timestamp;
create or replace temp macro month_name(number) as strftime(month_start(number), '%Y-%m');
create or replace temp macro plus_hours(moment, hours) as moment + to_seconds(round(hours * 3600));

-- A component that the log or the settings state, and not one that was found in a text.
create or replace temp macro stated(component, source) as case when source in ('column', 'keyword') then component end;

-- Three clocks, all in seconds. This one counts true time, also across a change of the plant's clocks.
create or replace temp macro elapsed_at(moment) as
case when getvariable('timezone') is null then epoch(moment) else epoch(timezone(getvariable('timezone'), moment)) end;

-- This one stands still outside the shifts; calendar_clock.sql replaces it where there is a calendar.
create or replace temp macro scheduled_at(moment) as elapsed_at(moment);

-- This one counts an asset's own running; meter_clock.sql replaces it where there are readings.
create or replace temp macro running_at(of_asset, moment) as scheduled_at(moment);

-- Kilometres or cycles so far; usage_clock.sql replaces it where there are readings.
create or replace temp macro usage_at(of_asset, moment) as null::double;
