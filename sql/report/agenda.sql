-- One row per thing to do that the report can show. `advice` is that of the item that speaks for its like.
with shown as (
    select
        *,
        case
            when is_on_page_one then 'page_one'
            when topic = 'question' then 'questions'
            when stopgap_for is not null then 'stopgaps'
            when topic = 'unsettled' then 'unsettled'
            else 'more'
        end as list,
        count(*) over (partition by list) as of_its_list,
        count_if(topic = 'question') over () as all_questions,
        count_if(not is_on_page_one) over (partition by topic) as further_of_its_topic,
        place = max(place) filter (is_on_page_one) over (partition by topic) as is_last_of_its_topic
    from internal.agenda
    where period = $period
    qualify row_number() over (partition by list order by place) <= $most_rows
        or stopgap_for in (select opportunity_rank from internal.agenda where period = $period and is_on_page_one)
),

advice as (
    select * from recommendations
    join internal.item_results using (period, rank)
    join internal.job_terms using (period, rank)
    where period = $period
),

members as (
    select place, asset, interval_days, adds_failures
    from (select place, unnest(item_ranks) as rank from shown)
    join advice using (rank)
),

together as (
    select
        place, min(interval_days) as shortest_days, max(interval_days) as longest_days,
        bool_or(adds_failures) as adds_failures
    from members
    group by place
),

machines as (
    select place, asset from members
    union
    select place, asset
    from shown
    join opportunity_orders as orders on orders.period = $period and orders.rank = opportunity_rank
),

names as (
    select place, list(asset order by asset) as machines, any_value(class_source) as class_source
    from machines
    left join assets using (asset)
    group by place
)

select
    shown.* exclude (item_ranks),
    len(item_ranks) as items,
    machines,
    class_source,
    shortest_days,
    longest_days,
    together.adds_failures,
    case when item_rank is not null then advice end as advice,
    case when opportunity_rank is not null then loss end as loss
from shown
left join names using (place)
left join together using (place)
left join advice on advice.rank = item_rank
left join opportunities as loss on loss.period = $period and loss.rank = opportunity_rank
order by place
