-- One row per failure or planned replacement: the orders of an item that overlap or follow each other closely.
-- `from_seconds` and `to_seconds` are its recorded downtime on the scheduled clock, which ends at `known_until`.
-- `order_row` is its first order. `renews` is false where the texts tell of a minor repair and of no renewal.
-- `waiting_hours` lie between the stages of a repair.
-- sources: calendar_clock, items, joined_orders, repair_stages, stop_orders
-- variables: has_calendar, merge_gap_seconds
-- kept between runs
with orders as (
    select
        items.item_id,
        orders.* exclude (asset, component, stated_component, reach, renews, work_done, failure_mode),
        -- What an order says of another part is not said of this one.
        orders.component is null or joined.order_row is null as is_of_item,
        case when is_of_item then orders.renews end as renews,
        case when is_of_item then orders.work_done end as work_done,
        case when is_of_item then orders.failure_mode end as failure_mode,
        greatest(orders.reach, stages.next_at) as reach,
        stages.next_at is not null as has_next_stage
    from stop_orders as orders
    left join joined_orders as joined using (order_row)
    left join repair_stages as stages using (order_row)
    join items
        on items.asset = orders.asset
        and items.component is not distinct from coalesce(joined.component, orders.component)
),

-- Most orders stand alone, and are spared the grouping.
marked as materialized (
    select
        *,
        coalesce(started_at > max(reach) over earlier, true)
            and coalesce(lead(started_at) over by_time > reach, true) as is_alone
    from orders
    window
        by_time as (partition by item_id order by started_at, order_row),
        earlier as (by_time rows between unbounded preceding and 1 preceding)
),

-- A replacement that starts with a failure, or during it, is its repair. One that was already under way is not.
opening as (
    select
        *,
        case when failed or not start_is_timed then reach
            else started_at + to_seconds(getvariable('merge_gap_seconds')) end
            as reach_for_failures,
        coalesce(
            started_at > case when failed then max(reach_for_failures) over earlier else max(reach) over earlier end,
            true
        ) as is_first
    from marked
    where not is_alone
    window earlier as (
        partition by item_id order by started_at, order_row rows between unbounded preceding and 1 preceding
    )
),

grouped as (
    select *,
        count_if(is_first) over (partition by item_id order by started_at, order_row rows unbounded preceding) as run
    from opening
),

merged as (
    select
        item_id,
        bool_or(failed) as is_failure,
        bool_or(start_is_timed) as is_timed,
        count(*) as orders,
        sum(cost) as total_cost,
        bool_or(renews) as any_renews,
        arg_min(work_done, (renews is not true, started_at, order_row)) as main_work,
        arg_min(failure_mode, (started_at, order_row)) as first_mode,
        case when bool_or(has_next_stage) then sum(down_hours) end as stage_hours,
        arg_min(order_row, (not failed, started_at, order_row)) as first_row,
        arg_min(started_at, (not start_is_timed, not failed, started_at)) as began_at,
        min(delay_hours) as first_delay_hours,
        case when max(up_at) >= began_at then max(up_at) end as last_up_at,
        greatest(round(case
            when is_timed then elapsed_at(last_up_at) - elapsed_at(began_at)
            else max(epoch(started_at) + (delay_hours + down_hours) * 3600) - epoch(began_at) - first_delay_hours * 3600
        end, 3), 0) / 3600 as hours,
        -- The end is unknown if the last thing heard of the failure is an order without one.
        case
            when is_timed
            then last_up_at
                > coalesce(max(started_at) filter (failed and start_is_timed and up_at is null), '-infinity')
            else count(*) filter (failed and down_hours is null) = 0 and count(down_hours) > 0
        end as is_restored
    from grouped
    group by item_id, run
),

all_stoppages as (
    select
        item_id, failed, start_is_timed, 1 as orders, cost, order_row, started_at, delay_hours, up_at, down_hours,
        true as is_restored, renews, work_done, failure_mode, null::double as stage_hours
    from marked
    where is_alone
    union all
    select
        item_id, is_failure, is_timed, orders, total_cost, first_row, began_at, first_delay_hours, last_up_at,
        case when is_restored or hours > 0 then hours end, is_restored, any_renews, main_work, first_mode, stage_hours
    from merged
)

select
    item_id,
    order_row,
    failed,
    started_at,
    case when start_is_timed then up_at else plus_hours(started_at, down_hours) end as known_until,
    case when is_restored then down_hours end as repair_hours,
    scheduled_at(started_at) + case when start_is_timed then 0 else round(delay_hours * 3600, 3) end as from_seconds,
    case
        when down_hours is not null and start_is_timed and getvariable('has_calendar')
        then greatest(scheduled_at(up_at), from_seconds)
        else from_seconds + round(down_hours * 3600, 3)
    end as to_seconds,
    cost,
    orders,
    coalesce(renews, true) as renews,
    work_done,
    failure_mode,
    case when stage_hours is not null and is_restored then greatest(down_hours - stage_hours, 0) end as waiting_hours
from all_stoppages
