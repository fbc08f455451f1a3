-- One row per thing that the advice asks for: on one item, or on like items together. Its figures are their sums.
-- sources: internal.item_results, internal.job_terms, opportunities, recommendations
-- variables: period
create or replace temp table advice_lines as
with losses as (
    select * from opportunities where period = getvariable('period') and direction = 'worse'
),

advice as (
    select
        * exclude (period),
        case
            when is_question then 'question'
            when reason_code in ('unsettled', 'unsettled_overhaul') then 'unsettled'
            when is_change and (action = 'stop' or direction = 'lengthen' or adds_failures) then 'less_work'
            when is_change then coalesce(direction, action)
            else reason_code
        end as topic,
        if(like_class is null, rank, 0) as alone
    from recommendations
    join internal.item_results using (period, rank)
    join internal.job_terms using (period, rank)
    where period = getvariable('period')
        and not is_quiet
        and (
            action not in ('keep', 'run_to_failure', 'collect_data')
            or reason_code in ('unsettled', 'unsettled_overhaul', 'equal_lives')
        )
),

-- An opportunity says more of the same loss than the advice to investigate it does.
told_already as (
    select advice.rank
    from advice
    join losses on losses.asset = advice.asset
    where action = 'investigate' and coalesce(losses.component = advice.component, losses.component is null)
    union
    select advice.rank
    from advice
    join losses on losses.component = advice.component
    where action = 'investigate' and losses.asset is null and coalesce(losses.class = like_class, true)
),

members as (
    select
        *,
        count(*) over (partition by alone, like_class, component, topic, action, round(interval_hours))
            as with_its_interval
    from advice
    anti join told_already using (rank)
),

lines as (
    select
        topic, like_class, component,
        -- The item that speaks for them has the interval that most of them share.
        first(rank order by with_its_interval desc, conditional, rank) as item_rank,
        list(rank order by rank) as item_ranks,
        case when count(*) = 1 then any_value(asset) end as only_asset,
        count(*) - max(with_its_interval) as other_intervals,
        bool_or(is_change) as is_change,
        bool_or(safety and action <> 'collect_data') as is_for_safety,
        sum(failures) as failures,
        sum(failures_before) as failures_before,
        sum(failures_after) as failures_after,
        sum(planned_before) as planned_before,
        sum(planned_after) as planned_after,
        sum(downtime_hours_before) as downtime_hours_before,
        sum(downtime_hours_after) as downtime_hours_after,
        sum(cost_before) as cost_before,
        sum(cost_after) as cost_after,
        sum(inspections_after) as inspections_after,
        sum(saving_per_year) as saving_per_year,
        sum(added_downtime_hours) as added_downtime_hours,
        sum(loss_share * coalesce(saving_share, if(topic = 'unsettled', proposed_saving, 1))) as share_of_losses,
        avg(chance_of_gain) as chance_of_gain,
        -- The condition must hold for every one of them.
        coalesce(min(break_even_ratio) filter (adds_failures), max(break_even_ratio)) as break_even_ratio,
        min(next_on) as next_on,
        bool_or(is_overdue) as is_overdue
    from members
    group by alone, like_class, component, topic
)

select
    lines.*,
    (
        select min(losses.rank)
        from losses
        where kind = 'chronic_fault'
            and not is_quiet
            and topic in ('replace', 'question')
            and losses.component is not distinct from lines.component
            and if(losses.asset is null, losses.class = like_class, losses.asset = only_asset)
    ) as stopgap_for
from lines
