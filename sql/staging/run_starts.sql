-- One row per moment from which an item ran: after a stoppage, or when it was first watched at a known age.
-- sources: item_spans, items, meter_clock, stoppages, usage_clock
create or replace temp view run_starts as
with first_spans as (
    select item_id, min(from_at) as from_at, arg_min(to_at, from_at) as to_at
    from item_spans
    semi join (select item_id from items where original_part) using (item_id)
    group by item_id
),

-- Before the log, an original part ran and was used as much per day as while it was watched.
originals as (
    select
        item_id, from_at,
        (elapsed_at(from_at) - elapsed_at(in_service)) / (elapsed_at(to_at) - elapsed_at(from_at)) as spans_before,
        spans_before * (running_at(items.asset, to_at) - running_at(items.asset, from_at)) / 3600 as entry_hours,
        spans_before * (usage_at(items.asset, to_at) - usage_at(items.asset, from_at)) as entry_usage
    from first_spans
    join items using (item_id)
    where in_service < from_at
)

select
    item_id, order_row, failed, failure_mode, started_at,
    greatest(known_until, started_at) as up_at,
    case
        when not failed then 'planned'
        when minor_repairs_keep_age and not renews then 'minor_repair'
        else 'repair'
    end as began_with,
    0::double as entry_hours,
    0::double as entry_usage
from stoppages
join items using (item_id)
where failed or component is not null or renewed_by_repair
union all
select item_id, -1, false, null, in_service, in_service, 'new', 0, 0 from items where in_service is not null
union all
select item_id, -1, false, null, from_at, from_at, 'entry', entry_hours, entry_usage
from originals
anti join stoppages on stoppages.item_id = originals.item_id and stoppages.started_at < from_at
