-- ASSET: every order of one asset, in order of time
select started_at, ended_at, component, kind, downtime_hours, cost, order_id, description, source_file, source_row
from work_orders
where lower(replace(asset, ' ', '')) = lower(replace($1, ' ', ''))
order by started_at, source_file, source_row
