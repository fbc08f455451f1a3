-- One row per lost event, with a number that stays when DuckDB moves the rows.
-- sources: internal.lost_events
create or replace temp view numbered_lost_events as
select row_number() over (order by rowid) as lost_row, * from internal.lost_events
