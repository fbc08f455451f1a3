-- One row: the period, with the counts that its first page gives.
with advice as (
    select *
    from recommendations
    join internal.item_results using (period, rank)
    left join internal.job_terms using (period, rank)
    where period = $period
),

actions as (
    select if(is_question, 'question', action) as kind, count(*) as items, min(rank) as first_rank
    from advice
    group by kind
),

doubts as (
    select code, dated from findings where coalesce(strftime(dated, '%Y-%m') <= $period, true)
)

select
    periods.*,
    headlines.* exclude (period),
    (select count(*) from advice) as items,
    (select coalesce(map_from_entries(list((kind, items) order by first_rank)), map {}) from actions) as actions,
    (select max(cost_ratio) from advice where 'assumed' in (preventive_source, failure_source)) as assumed_ratio,
    (select count(*) from internal.cost_questions where period = $period) as cost_questions,
    exists (from inputs where period = $period and file ilike 'items.%' and role <> 'log') as has_register,
    (select count(*) from advice where is_change and not is_quiet) as changes,
    (select count(*) from advice where is_overdue) as overdue,
    (select count(*) from advice where doubt = 'contradicted') as contradicted,
    (select count(*) from advice where is_off_schedule) as off_schedule,
    (select max(period) from internal.periods where period < $period) as previous_period,
    (select coalesce(histogram(failure_source), map {}) from advice) as cost_sources,
    (select list(distinct basis) from importance where period = $period) as system_bases,
    (select coalesce(list(distinct asset order by asset), []) from advice where reason_code = 'silent')
        as silent_assets,
    (select count(*) from doubts where code = 'unknown_type') as unknown_types,
    (select count(*) from doubts where code in ('left_open', 'long_downtime')) as long_orders,
    exists (from doubts where code in ('log_gap', 'between_files')) as has_gap,
    (select max(dated) from doubts where code = 'stops_early') as stops_on
from internal.periods as periods
left join internal.headlines as headlines using (period)
where period = $period
