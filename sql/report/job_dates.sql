-- One row per job, for one item or for like items: every new or changed job, and today's that are due in three months.
with due as (
    select *
    from recommendations
    join internal.item_results using (period, rank)
    join internal.job_terms using (period, rank)
    where period = $period
        and next_on is not null
        and not is_quiet
        and not is_question
        and (action <> 'keep' or next_on < strptime($period, '%Y-%m') + interval 4 month)
)

select
    first(due order by next_on, rank) as advice,
    count(*) as items,
    list(asset order by asset) as machines,
    any_value(class_source) as class_source,
    list({'asset': asset, 'next_on': next_on, 'is_overdue': is_overdue} order by next_on, asset)[:24] as dates,
    count(*) over () as of_its_list
from due
left join (select asset, class_source from assets) using (asset)
-- The intervals that a log shows differ a little, even under one schedule.
group by if(like_class is null, rank, 0), like_class, component, action, direction,
    if(action = 'keep', round(log(1.25, interval_hours)), round(interval_hours))
order by not bool_or(is_overdue), action = 'keep', min(next_on), min(rank)
limit $most_rows
