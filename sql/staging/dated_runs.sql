-- One row per run of an item that began while it was observed: up to its next stoppage, or to the end of observation.
-- `lost_row` marks a run that spans a row that could not be used: really two runs, of unknown lengths.
-- sources: item_spans, items, lost_renewals, meter_clock, run_starts, usage_clock
-- kept between runs
with followed as (
    select
        item_id, order_row, started_at, began_with, entry_hours, entry_usage,
        greatest(up_at, lag(up_at) over by_time) as born_at,  -- a replacement may outlast a failure during it
        lead(started_at) over by_time as next_at,
        lead(failed) over by_time as next_failed,
        lead(order_row) over by_time as next_order_row,
        lead(failure_mode) over by_time as next_mode
    from run_starts
    window by_time as (partition by item_id order by started_at, order_row)
),

runs as (
    select
        followed.* exclude (next_at, next_failed, next_mode),
        spans.from_at as span_from_at,
        least(next_at, spans.to_at) as ended_at,
        case
            when next_at is null or next_at >= spans.to_at then 'observation'
            when next_failed then 'failure'
            else 'replacement'
        end as ended_by,
        case when ended_by = 'failure' then next_mode end as failure_mode
    from followed
    join item_spans as spans
        on spans.item_id = followed.item_id and followed.started_at >= spans.from_at
        -- An item that is retired by its failure is observed until a second after it, and does not run again.
        and born_at + interval 1 second < spans.to_at
),

interrupted as (
    select runs.item_id, runs.born_at, min(lost_row) as lost_row
    from lost_renewals as lost
    join runs on runs.item_id = lost.item_id and lost.near_from < runs.ended_at and lost.near_to > runs.born_at
    group by runs.item_id, runs.born_at
)

select
    runs.*,
    lost_row,
    greatest(running_at(items.asset, ended_at) - running_at(items.asset, born_at), 0) / 3600 as hours,
    usage_at(items.asset, greatest(ended_at, born_at)) - usage_at(items.asset, born_at) as usage
from runs
join items using (item_id)
left join interrupted using (item_id, born_at)
