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

-- The age from which an item was watched: its own, or else its asset's.
entries as (
    select items.item_id, coalesce(own.entry_hours, whole.entry_hours, 0) as watched_from
    from items
    left join (select item_id, min(entry_hours) as entry_hours from records group by item_id) as own using (item_id)
    left join (
        select asset, min(entry_hours) as entry_hours from records where age_hours is not null group by asset
    ) as whole using (asset)
),

ages as (
    select item_id, kind, age_hours, count, record_row, last_working_hours, failure_mode
    from records
    where age_hours is not null and kind in ('failure', 'replacement')
    union all
    select item_id, 'running', age_hours, 1, null, null, null from ends
),

spans as (
    select
        item_id, kind, count, record_row, age_hours, copy, failure_mode, watched_from,
        lag(age_hours, 1, 0) over by_age as born_age,
        age_hours - born_age as hours,
        greatest(watched_from - born_age, 0) as entry_hours,
        ages.last_working_hours - born_age as working_hours,
        lag(kind) over by_age as previous_kind
    from (select *, unnest(range(count)) as copy from ages) as ages
    left join entries using (item_id)
    window by_age as (partition by item_id order by age_hours, kind, record_row, copy)
    union all by name
    select
        item_id, kind, count, record_row, unnest(range(count)) as copy, failure_mode,
        time_to_failure_hours as hours, coalesce(entry_hours, 0) as entry_hours, last_working_hours as working_hours
    from records
    where time_to_failure_hours is not null and kind in ('failure', 'replacement', 'running')
)

select
    item_id, hours, entry_hours, age_hours, watched_from, record_row, copy,
    case when kind = 'running' then 'observation' else kind end as ended_by,
    case when kind = 'failure' then failure_mode end as failure_mode,
    case when kind = 'failure' and working_hours < hours then greatest(working_hours, entry_hours) end
        as last_working_hours,
    case
        when entry_hours > 0 then 'entry'
        when previous_kind = 'failure' then 'repair'
        when previous_kind = 'replacement' then 'planned'
        else 'new'
    end as began_with
from spans
