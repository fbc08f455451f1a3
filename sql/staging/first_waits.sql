-- One row per dated item that was of unknown age when first observed: how long it ran until its first stoppage,
-- or until observation ended.
-- sources: item_spans, items, lost_renewals, meter_clock, order_days, run_starts, silences
-- variables: stated_first_month
-- kept between runs
with first_spans as (
    select item_id, min(from_at) as from_at, arg_min(to_at, from_at) as to_at from item_spans group by item_id
),

first_starts as (
    select
        item_id,
        min(started_at) as started_at,
        arg_min(began_with, (run_starts.started_at, order_row)) as began_with,
        arg_min_null(failure_mode, (run_starts.started_at, order_row)) as failure_mode
    from run_starts
    join first_spans using (item_id)
    where run_starts.started_at >= from_at and run_starts.started_at < to_at
    group by item_id
),

waits as (
    select
        item_id, from_at,
        coalesce(started_at, to_at) as ended_at,
        case
            when started_at is null then 'observation'
            when began_with = 'planned' then 'replacement'
            else 'failure'
        end as ended_by,
        failure_mode
    from first_spans
    left join first_starts using (item_id)
    where coalesce(began_with not in ('new', 'entry'), true)
)

select
    waits.*,
    (running_at(items.asset, ended_at) - running_at(items.asset, from_at)) / 3600 as hours
from waits
join items using (item_id)
anti join lost_renewals as lost on lost.item_id = waits.item_id and near_from < ended_at and near_to > from_at
-- Observation that is taken to start with this very stoppage would make the wait look short.
anti join (select asset_id from silences where is_first) as late on late.asset_id = items.asset_id
where hours > 0 and (getvariable('stated_first_month') is not null or ended_at::date > (select min(day) from order_days))
