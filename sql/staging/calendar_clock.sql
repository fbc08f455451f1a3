-- No rows: the clock `scheduled_at`, by the shift calendar.
-- For each day from `calendar_from` on, the variables hold the scheduled seconds before it and its shifts.
-- variables: calendar_from, day_pattern, day_shifts, seconds_before_day
-- only if: has_calendar
create or replace temp macro calendar_day(moment) as date_diff('day', getvariable('calendar_from'), moment::date) + 1;

create or replace temp macro scheduled_at(moment) as
getvariable('seconds_before_day')[calendar_day(moment)] + coalesce(list_sum(list_transform(
    getvariable('day_shifts')[getvariable('day_pattern')[calendar_day(moment)]],
    lambda shift: greatest(least(epoch(moment::time), shift[2]) - shift[1], 0)
)), 0);
