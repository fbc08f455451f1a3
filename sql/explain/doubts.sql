-- One row per row of the item that was set aside, and per finding on it.
select source_file, source_row, 'set aside' as outcome, reason as message
from set_aside
where asset = $asset and component is not distinct from $component
union all
select source_file, source_row, 'used', message
from findings
where asset = $asset and coalesce(strftime(dated, '%Y-%m') <= $period, true) and (
    source_row is null
    or source_file || source_row in (select source_file || source_row from work_orders where asset = $asset and component is not distinct from $component)
)
order by source_file, source_row
