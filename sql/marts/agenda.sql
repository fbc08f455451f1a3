-- One row per thing to do, from the advice and the opportunities together, the most valuable first.
-- sources: advice_lines, opportunities
-- variables: period
with losses as (
    select
        rank as opportunity_rank,
        details->>'form' as topic,
        if(kind = 'burst', 'now', 'by_value') as urgency,
        -- Removing a chronic fault is worth at least what its stopgap would save.
        greatest(cost_per_year, (select sum(saving_per_year) from advice_lines where stopgap_for = rank)) as money,
        share_of_losses
    from opportunities
    where period = getvariable('period') and direction = 'worse' and not is_quiet
),

advice as (
    select
        *,
        case
            when is_for_safety then 'safety'
            when is_change then 'by_value'
            when topic = 'unsettled' then 'to_watch'
            else 'without_amount'
        end as urgency,
        saving_per_year as money
    from advice_lines
),

lines as (
    select
        * replace (case when money > 0 then money end as money),
        ['now', 'safety', 'by_value', 'without_amount', 'more_of_the_same', 'to_watch'] as turns,
        list_position(turns, urgency) as turn
    from (from losses union all by name from advice)
),

-- A line without money has a share of the plant's downtime, or else of its failures, and stands after those with money.
-- It can still reach page one, since the lines that have both say what a share is worth.
exchange as (
    select sum(money) / sum(share_of_losses) as money_per_share from lines where money > 0 and share_of_losses > 0
),

valued as (
    select
        lines.*,
        coalesce(money, share_of_losses * coalesce(money_per_share, 1), 0) as worth,
        row_number() over (order by turn, money desc, share_of_losses desc, opportunity_rank, item_rank) as place
    from lines, exchange
),

by_topic as (
    select
        *,
        row_number() over (partition by topic, stopgap_for is null order by worth desc, place) as place_in_topic,
        count(*) over (partition by topic, stopgap_for is null) as of_its_topic
    from valued
),

-- Page one has five different things.
as_news as (
    select
        *,
        -- A stopgap stands in the line of its fault. One line speaks for all the open questions of a kind.
        stopgap_for is null and (place_in_topic = 1 or topic not in ('question', 'unsettled', 'equal_lives'))
            as may_lead,
        -- The second line of a topic counts half, the third a third, and so on.
        worth / place_in_topic as worth_as_news,
        -- A third loss of one kind only fills a place that would stay empty.
        if(opportunity_rank is not null and place_in_topic > 2, list_position(turns, 'more_of_the_same'), turn)
            as turn_as_news
    from by_topic
)

select
    place,
    may_lead and row_number() over (order by not may_lead, turn_as_news, worth_as_news desc, place) <= 5
        as is_on_page_one,
    topic, of_its_topic, opportunity_rank, item_rank, stopgap_for, item_ranks, other_intervals, failures,
    failures_before, failures_after, planned_before, planned_after, inspections_after, downtime_hours_before,
    downtime_hours_after, cost_before, cost_after, saving_per_year, added_downtime_hours, chance_of_gain,
    break_even_ratio, next_on, is_overdue
from as_news
