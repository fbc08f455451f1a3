-- One row per life in a history of ages or of intervals.
-- sources: internal.undated, items
create or replace temp table undated_lives as
with records as (
    select undated.*, undated.rowid as record_row, items.item_id
    from internal.undated as undated
    left join items on items.asset = undated.asset and items.component is not distinct from undated.component
),

oldest as (
    select asset, max(age_hours) as age_hours from records where age_hours is not null group by asset
),

-- An item without an end of its own was observed as long as its asset.
ends as (
    select
        own.item_id,
        case when bool_or(own.kind = 'running') then max(own.age_hours) else max(oldest.age_hours) end as age_hours
    from records as own
    join oldest using (asset)
    where own.age_hours is not null and own.item_id is not null
    group by own.item_id
    union all
    select item_id, age_hours from items join oldest using (asset) where is_added
),

ages as (
    select item_id, kind, age_hours, count, record_row
    from records
    where age_hours is not null and kind in ('failure', 'replacement')
    union all
    select item_id, 'running', age_hours, 1, null from ends
),

spans as (
    select
        item_id, kind, count, record_row, age_hours, copy,
        case when copy = 0 then age_hours - lag(age_hours, 1, 0) over by_age else 0 end as hours
    from (select *, unnest(range(count)) as copy from ages)
    window by_age as (partition by item_id order by age_hours, kind, record_row, copy)
    union all
    select item_id, kind, count, record_row, null, unnest(range(count)), time_to_failure_hours
    from records
    where time_to_failure_hours is not null and kind in ('failure', 'replacement', 'running')
)

select
    item_id, hours, age_hours, record_row, copy,
    case when kind = 'running' then 'observation' else kind end as ended_by
from spans
