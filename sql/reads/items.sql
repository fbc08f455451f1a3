-- One row per item and per asset as a whole, with what its history is made of.
with events as (
    select asset, component, kind, true as is_dated, false as is_interval
    from work_orders
    where started_at < getvariable('cutoff')
    union all
    select asset, component, kind, false, time_to_failure_hours is not null from internal.undated
)

select
    asset,
    component,
    bool_or(kind in ('failure', 'replacement') or is_interval or (kind = 'running' and component is not null))
        as has_history,
    bool_or(is_interval) as has_intervals,
    bool_or(bool_or(is_dated)) over (partition by asset) as has_dates
from events
group by asset, component
order by asset, component nulls first
