-- One row: how the month compares with those before it, and which data would change the advice most.
-- sources: asset_months, calendar_clock, internal.agenda, internal.cost_questions, internal.item_results
-- sources: internal.totals, lost_time, opportunities, recommendations
-- variables: cutoff, period
with months as (
    select *, name = getvariable('period') as is_now
    from internal.totals
    where period = getvariable('period') and scope = 'month'
),

-- The downtime in this month of failures that began before it.
carried_over as (
    select coalesce(sum(greatest(
        least(to_seconds, scheduled_at(to_at)) - greatest(failed_from_seconds, scheduled_at(from_at)), 0
    )), 0) / 3600 as hours
    from lost_time
    join asset_months using (asset_id)
    where failed
        and month = month_index(getvariable('cutoff')) - 1
        and started_at < month_start(month)
),

against_usual as (
    select
        count(*) filter (not is_now) as earlier_months,
        any_value(failures) filter (is_now) as failures_now,
        avg(failures) filter (not is_now) as usual_failures,
        any_value(downtime_hours) filter (is_now) as downtime_now,
        bool_and(availability is not null) and sum(failures_without_duration) filter (is_now) = 0 as is_timed,
        if(is_timed, any_value(1 - availability) filter (is_now), failures_now) as loss,
        -- A month is usual if it lies within the middle half of the earlier ones, or within a tenth of their mean.
        if(is_timed, quantile_cont(1 - availability, [0.25, 0.75]) filter (not is_now),
            quantile_cont(failures, [0.25, 0.75]) filter (not is_now)) as quartiles,
        if(is_timed, avg(1 - availability) filter (not is_now), usual_failures) as usual_loss
    from months
),

advice as (
    select * from recommendations join internal.item_results using (period, rank) where period = getvariable('period')
),

page_one as (
    select * from internal.agenda where period = getvariable('period') and is_on_page_one
),

schedules_on_page_one as (
    select item_rank
    from internal.agenda
    where period = getvariable('period') and (is_on_page_one or stopgap_for in (select opportunity_rank from page_one))
),

wanted as (
    select case
        when (select sum(failures) filter (component is null and distribution is null) * 2 > sum(failures) from advice)
            and exists (from advice where reason_code in ('whole_machine', 'worsening'))
            then 'components'
        when exists (from advice where conditional and rank in (select item_rank from schedules_on_page_one))
            then 'costs'
        when (select sum(failures) > 0 and count(availability) * 2 < count(*) from months) then 'durations'
        when exists (
            from opportunities
            where period = getvariable('period')
                and rank in (select opportunity_rank from page_one)
                and cost_per_year is null and hours_per_year > 0
        ) then 'downtime_price'
        when exists (from internal.cost_questions where period = getvariable('period')) then 'costs'
    end as wanted_data
)

select
    case when downtime_now is not null then greatest(downtime_now - hours, 0) end as own_downtime_hours,
    hours as carried_over_hours,
    if(is_timed, 'downtime', 'failures') as compared_by,
    case
        when earlier_months < 3 or loss is null then null
        when loss > greatest(quartiles[2], 1.1 * usual_loss) then 'worse'
        when loss < least(quartiles[1], 0.9 * usual_loss) then 'better'
        else 'usual'
    end as comparison,
    usual_failures,
    wanted_data
from carried_over, against_usual, wanted
