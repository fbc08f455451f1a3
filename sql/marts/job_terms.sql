-- One row per recommendation: what its job is called, and whether and when it is to be done.
-- sources: failures, follow_ups, internal.item_results, recommendations
-- variables: cutoff, period
with logged_work as (
    select
        asset, component,
        mode(work_done order by work_done) as work_done,
        count_if(work_done = 'replacement') * 2 >= count(*) as is_mostly_replaced
    from failures
    where coalesce(failed_at < getvariable('cutoff'), true) and work_done is not null
    group by asset, component
),

accepted as (
    select asset, component, action, decided_on from follow_ups where period = getvariable('period')
),

advice as (
    select
        rank, due_on, conditional, added_downtime_hours, is_quiet, decided_on,
        getvariable('cutoff')::date as first_day,
        decided_on is not null as is_accepted,
        advice.action = 'keep' or direction is not null as is_done_today,
        -- The day on which today's own schedule asks for the job.
        case
            when direction = 'shorten' then due_on + (interval_days * (today_hours / interval_hours - 1))::integer
            when is_done_today then due_on
        end as due_today_on,
        -- A planned job is the work that the log shows, done before the failure.
        case
            when is_done_today or planned_replacements > 0 or is_mostly_replaced then 'replacement'
            when work_done in ('overhaul', 'adjustment', 'top_up', 'service') then work_done
            when work_done = 'repair' or (failures > 0 and mttr_hours > 0) then 'repair'
            else 'replacement'
        end as work
    from recommendations as advice
    join internal.item_results using (period, rank)
    left join logged_work
        on logged_work.asset = advice.asset and logged_work.component is not distinct from advice.component
    left join accepted
        on accepted.asset = advice.asset
        and accepted.component is not distinct from advice.component
        and accepted.action = advice.action
    where period = getvariable('period')
),

dated as (
    select
        *,
        -- Nobody owed the job before the plant had it, or accepted it. `least` passes over NULLs.
        case when due_on is not null then greatest(due_on, least(first_day, due_today_on, decided_on)) end as next_on
    from advice
)

select
    rank,
    work,
    conditional and coalesce(added_downtime_hours > 0, false) and not is_accepted as is_question,
    not is_done_today and not is_accepted as is_new,
    coalesce(next_on < first_day, false) and not is_quiet as is_overdue,
    next_on
from dated
