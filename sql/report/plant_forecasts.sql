-- One row per measure of the plant's next year.
select *
from plant_forecasts
where period = $period
order by list_position(['failures', 'downtime_hours', 'cost'], measure)
limit $most_rows
