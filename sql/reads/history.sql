-- What the Python side of the history reads between the models.

-- name: last_load
-- One row: when the last file was loaded.
select max(loaded_at) as loaded_at from internal.files

-- name: names
-- One row per spelling of an asset or a component.
select distinct unnest([asset, component]) as name from (select distinct asset, component from internal.records)

-- name: all_items
-- One row per item that any order names, also after the cutoff.
select distinct asset, component from work_orders order by asset, component

-- name: items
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

-- name: date_range
-- One row: the first and last moment that any clock can be asked about.
select min(first_at) as first_at, max(last_at) as last_at
from (
    select min(started_at) as first_at, max(coalesce(ended_at, started_at)) as last_at from work_orders
    union all
    select least(month_start(getvariable('stated_first_month')), getvariable('observed_until')), getvariable('now')
)
