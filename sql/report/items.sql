-- One row per recommendation that the report can show, with its place in each list that it belongs to.
with on_page_one as (
    select place, opportunity_rank, item_rank from internal.agenda where period = $period and is_on_page_one
),

leading_items as (
    select item_rank as rank from on_page_one where item_rank is not null
    union
    select item_rank
    from internal.agenda
    where period = $period and stopgap_for in (select opportunity_rank from on_page_one)
    union
    select recommendations.rank
    from recommendations
    join opportunities as losses using (period, asset, component)
    where period = $period and losses.rank in (select opportunity_rank from on_page_one)
),

results as not materialized (
    select recommendations.*, results.* exclude (period, rank), terms.* exclude (period, rank)
    from recommendations
    join internal.item_results as results using (period, rank)
    left join internal.job_terms as terms using (period, rank)
    where period = $period
),

-- The windows below carry only the columns that they need.
advice as (
    select
        rank, asset, component, pool, action, direction, reason_code, next_on, change_cause, is_quiet, loss_share,
        case
            when reason_code in ('silent', 'unsettled', 'unsettled_overhaul') then 'plan'
            when reason_code = 'too_few' then 'waiting'
            when action in ('collect_data', 'run_to_failure') and failures < 3 and model <> 'known' then 'waiting'
            when reason_code = 'scheduled' and failures < 3 and interval_hours is null then 'waiting'
            when is_quiet or action in ('run_to_failure', 'keep') then 'unchanged'
            else 'plan'
        end as list,
        next_on < strptime($period, '%Y-%m') + interval 4 month and not is_quiet and not is_question as is_due,
        leading_items.rank is not null as is_leading,
        (critical or is_leading) and list <> 'waiting' and reason_code <> 'silent' as wants_page,
        -- Like items with the same advice stand in one row, and have one page.
        {
            'class': like_class, 'part': component, 'reason': reason_code, 'job': job,
            'alone': if(like_class is null or (is_change and job is null), rank, 0)
        } as shared_advice
    from results
    left join leading_items using (rank)
    -- One line says it for all the items of a silent asset.
    qualify reason_code <> 'silent' or row_number() over (partition by asset, reason_code order by rank) = 1
),

grouped as (
    select
        * exclude (shared_advice),
        count(*) over (partition by shared_advice, list) - 1 as like_it,
        row_number() over (partition by shared_advice, list order by not is_leading, not wants_page, rank) = 1
            as speaks
    from advice
),

listed as (
    select
        * replace (
            case when reason_code <> 'silent' then component end as component,
            wants_page and speaks
                and row_number() over (
                    partition by wants_page and speaks, coalesce(pool, -rank), action order by not is_leading, rank
                ) = 1 as wants_page
        ),
        count_if(speaks) over (partition by list) as of_its_list,
        case when speaks then row_number() over (partition by list, speaks order by rank) end as place_in_list,
        case when is_due then row_number() over (partition by is_due order by next_on, asset, rank) end as place_due,
        case when change_cause is not null and list <> 'waiting'
            then row_number() over (partition by change_cause is not null and list <> 'waiting' order by rank) end
            as place_changed,
        case when (action = 'stop' or direction = 'lengthen') and not is_quiet and speaks
            then row_number() over (partition by action = 'stop' or direction = 'lengthen', speaks order by rank) end
            as place_stopped
    from grouped
),

shown as (
    select
        * exclude (asset, pool, action, direction, reason_code, next_on, change_cause, is_quiet, loss_share),
        count(place_due) over () as all_due,
        count(place_changed) over () as all_changed,
        count(place_stopped) over () as all_stopped,
        count_if(list = 'waiting') over () as all_waiting,
        count_if(wants_page) over () as pages_wanted,
        -- An item with nothing to change gets a page only where few others have one.
        wants_page
            and count_if(wants_page) over (order by not is_leading, list <> 'plan', loss_share desc, rank)
                <= if(is_leading or list = 'plan', $most_pages, $most_pages // 2)
            as has_page
    from listed
    qualify least(place_in_list, place_due, place_changed, place_stopped) <= $most_rows or has_page
)

select results.* replace (shown.component as component), shown.* exclude (rank, component)
from shown
join results using (rank)
order by rank
