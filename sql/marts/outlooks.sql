-- One row for today's practice, one with the advice that needs no assumed cost, and one with all of it.
-- Availability and reliability are means over the assets, each the series of its items.
-- sources: internal.item_results, recommendations
-- variables: period
with followed as (
    select
        advice, asset,
        is_change and not is_quiet and (advice = 'all' or (advice = 'firm' and not conditional)) as is_followed,
        if(is_followed, failures_after, failures_before) as failures,
        if(is_followed, planned_after, planned_before) as planned,
        if(is_followed, downtime_hours_after, downtime_hours_before) as downtime_hours,
        if(is_followed, availability_after, availability_before) as availability,
        if(is_followed, reliability_after, reliability_before) as reliability,
        case when 'assumed' not in (preventive_source, failure_source) and cost_unit = 'currency'
            then if(is_followed, cost_after, cost_before) end as cost
    from recommendations
    join internal.item_results using (period, rank)
    cross join unnest(['none', 'firm', 'all']) as kinds (advice)
    where period = getvariable('period') and reason_code <> 'silent' and failures_before is not null
),

assets as (
    select advice, product(availability) as availability, product(reliability) as reliability
    from followed
    group by advice, asset
)

select *
from (
    select
        advice, sum(failures) as failures, sum(planned) as planned, sum(downtime_hours) as downtime_hours,
        sum(cost) as cost, count_if(is_followed) as changes, count(*) as items,
        count(downtime_hours) as items_with_downtime, count(cost) as items_with_cost
    from followed
    group by advice
)
join (select advice, avg(availability) as availability, avg(reliability) as reliability from assets group by advice)
    using (advice)
