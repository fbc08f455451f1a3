-- Deletes the working behind the advice of old periods. The advice, the losses and the forecasts stay.
create or replace temp table old_periods as
select period
from internal.periods
qualify row_number() over (order by period desc) > getvariable('kept_periods') and period <> getvariable('period');

delete from before_after where period in (from old_periods);
delete from survival where period in (from old_periods);
delete from fits where period in (from old_periods);
delete from policies where period in (from old_periods);
delete from trends where period in (from old_periods);
delete from systems where period in (from old_periods);
delete from importance where period in (from old_periods);
delete from remaining_lives where period in (from old_periods);
delete from life_patterns where period in (from old_periods);
delete from internal.failure_curves where period in (from old_periods);

-- A period of no known format is analysed again before its report is written.
update internal.periods set format = 0 where period in (from old_periods);
