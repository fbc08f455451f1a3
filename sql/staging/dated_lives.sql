-- One row per life that began while its item was observed. It is suspended where that observation ends.
-- `lost_row` marks a life that spans a row set aside: really two lives, of unknown lengths.
-- sources: internal.lost_events, item_spans, items, meter_clock, stoppages
create or replace temp table dated_lives as
with renewals as (
    select item_id, order_row, failed, started_at, greatest(known_until, started_at) as up_at
    from stoppages
    join items using (item_id)
    where failed or component is not null or renewed_by_repair
    union all
    select item_id, -1, false, in_service, in_service from items where in_service is not null
),

followed as (
    select
        item_id,
        started_at,
        greatest(up_at, lag(up_at) over by_time) as born_at,  -- a replacement may outlast a failure during it
        lead(started_at) over by_time as next_at,
        lead(failed) over by_time as next_failed,
        lead(order_row) over by_time as next_order_row
    from renewals
    window by_time as (partition by item_id order by started_at, order_row)
),

lives as (
    select
        followed.item_id,
        born_at,
        least(next_at, spans.to_at) as ended_at,
        case
            when next_at is null or next_at >= spans.to_at then 'observation'
            when next_failed then 'failure'
            else 'replacement'
        end as ended_by,
        next_order_row
    from followed
    join item_spans as spans
        on spans.item_id = followed.item_id and followed.started_at >= spans.from_at and born_at < spans.to_at
),

interrupted as (
    select items.item_id, lives.born_at, min(lost.rowid) as lost_row
    from internal.lost_events as lost
    join items on items.asset = lost.asset and items.component is not distinct from lost.component
    join lives on lives.item_id = items.item_id and lost.near_from < lives.ended_at and lost.near_to > lives.born_at
    where lost.may_renew
    group by items.item_id, lives.born_at
)

select
    item_id, born_at, ended_at, ended_by, next_order_row, lost_row,
    greatest(running_at(items.asset, ended_at) - running_at(items.asset, born_at), 0) / 3600 as hours
from lives
join items using (item_id)
left join interrupted using (item_id, born_at)
