-- What the Python side of the history reads between the models.

-- name: last_load
-- One row: when the last file was loaded, and whether two files have one name.
select max(loaded_at) as loaded_at, count(*) > count(distinct source_file) as has_namesakes from internal.files

-- name: names
-- One row per spelling of an asset or a component.
select distinct unnest([asset, component]) as name from (select distinct asset, component from internal.records)

-- name: all_items
-- One row per item that any order names, also after the cutoff.
select distinct asset, component from work_orders order by asset, component

-- name: texts
-- One row per set of records that are alike in their names and texts. `orders` counts those that stand.
select
    text_id, asset, component, class, description, cause, failure_mode, kind = 'failure' as is_failure,
    count(*) filter (outcome = 'record') as orders,
    bool_or(time_to_failure_hours is not null) as is_life
from judged_records
where outcome in ('record', 'set_aside')
group by text_id, asset, component, class, description, cause, failure_mode, is_failure
order by text_id

-- name: origin
-- One row: whether an earlier release has reported on the plant.
select has_earlier_reports from internal.origin

-- name: reported_names
-- One row per phrase that named a component which a report has shown.
select phrase, component from internal.part_names semi join recommendations using (component)

-- name: reported_components
-- One row per text in which a component was found that a report has shown.
select text_id, component as reported, component_source as reported_source
from internal.found_components
semi join recommendations using (component)

-- name: reported_classes
-- One row per asset, with its class so far, once the plant has had a report.
select asset, class, class_source from assets where exists (from internal.periods)

-- name: assets_with_parts
-- One row per asset that a report has shown with a component.
select distinct asset from recommendations where component is not null

-- name: found_classes
-- One row per asset with a class that items.csv does not state.
select asset, class from assets where class_source <> 'stated'

-- name: parts
-- One row per component, with what its name stands for.
select component, component_source, stands_for from parts

-- name: items
-- One row per item and per asset as a whole, with what its history is made of.
with events as (
    select
        asset, coalesce(joined.component, numbered_orders.component) as component, kind, renews,
        started_at, start_is_timed, false as is_interval
    from numbered_orders
    left join joined_orders as joined using (order_row)
    where started_at < getvariable('cutoff')
    union all
    select asset, component, kind, null, null, null, time_to_failure_hours is not null from internal.undated
)

select
    asset,
    component,
    bool_or(kind in ('failure', 'replacement') or is_interval or (kind = 'running' and component is not null))
        as has_history,
    bool_or(is_interval) as has_intervals,
    bool_or(bool_or(started_at is not null)) over (partition by asset) as has_dates,
    bool_or(start_is_timed) filter (kind = 'failure') as has_times,
    count(*) as orders,
    count(*) filter (kind = 'failure') as failure_orders,
    failure_orders > 0 and count(*) filter (kind = 'replacement' or (kind = 'failure' and renews is not false)) = 0
        as has_only_minor_repairs,
    max(started_at) filter (kind = 'failure') as last_failed_at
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

-- name: meters
-- One row: which kinds of meter the plant has, and how far their readings reach.
select
    count(*) filter (unit = 'hours') > 0 as has_hour_meters,
    count(*) filter (unit <> 'hours') > 0 as has_counters,
    min(read_at) as first_reading_at,
    max(read_at) as last_reading_at
from meter_values

-- name: history_inputs
-- One row: which files were read and how, and all that the passing of time can change in the history.
select
    (select list([load_id::text, sha256, reading_key, loaded_at::text] order by load_id) from internal.files)
        as readings,
    count(*) filter (started_at > getvariable('now')) as starts_to_come,
    count(*) filter (ended_at > getvariable('now')) as ends_to_come,
    month_index(getvariable('now')) as this_month,
    -- A plant without files has no time of observation.
    case when count(*) > 0 then getvariable('exported_until') end as exported_until
from internal.records

-- name: orders_reach
-- One row: where the work orders are stored, and the cutoff if it leaves out any of the history.
select
    coalesce(min(rowid), 0) as first_order_rowid,
    max(rowid) - min(rowid) as rowid_span,
    count(*) as orders,
    case
        when max(started_at) >= getvariable('cutoff')
            or getvariable('stated_last_month') >= month_index(getvariable('cutoff'))
        then getvariable('cutoff')
    end as cut_at
from work_orders

-- name: derivation
-- One row, once the history tables have been derived.
select inputs_digest, orders_digest, lives_digest, warnings from internal.derivation
