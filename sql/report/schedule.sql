-- One row per recurring job, for a maintenance system to import.
select
    asset,
    component,
    jobs.action,
    jobs.is_new,
    jobs.interval_hours,
    jobs.interval_hours * 365 / hours_per_year as interval_days,
    if(has_meter, 'meter', 'calendar') as counted_by,
    case when is_advised then due_on end as due_on,
    case when is_advised then due_from end as due_from,
    case when is_advised then due_by end as due_by,
    case when is_advised and not is_question then next_on end as next_on,
    is_advised and is_question as is_question,
    evidence,
    is_advised and conditional as conditional,
    case when jobs.action = 'replace' then timing end as timing,
    case when is_advised then job end as job,
    jobs.interval_hours * interval_usage / recommendations.interval_hours as interval_usage,
    usage_unit,
    case when is_advised then direction end as direction,
    has_meter,
    today_hours,
    case when is_advised then work end as work,
    mttr_hours,
    reason_code
from internal.jobs as jobs
join recommendations using (period, rank)
join internal.item_results using (period, rank)
join internal.job_terms using (period, rank)
where period = $period
order by case when is_advised and not is_question then next_on end, asset, component, jobs.action
