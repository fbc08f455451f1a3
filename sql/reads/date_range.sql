-- One row: the first and last moment that any clock can be asked about.
select min(first_at) as first_at, max(last_at) as last_at
from (
    select min(started_at) as first_at, max(coalesce(ended_at, started_at)) as last_at from work_orders
    union all
    select least(month_start(getvariable('stated_first_month')), getvariable('observed_until')), getvariable('now')
)
