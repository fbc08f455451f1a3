-- One row per asset and per named component with a failure, over the whole history up to the cutoff.
-- Unless a setting says otherwise, they rank by downtime where most failures have one, else by cost where
-- two thirds have one, else by count.
with measure as (
    select
        case
            when $rank_by = 'failures' then 'failures'
            when $rank_by = 'downtime' and sum(down_hours) > 0 then 'downtime'
            when $rank_by = 'cost' and sum(cost) > 0 then 'cost'
            when avg((down_hours is not null)::int) >= 0.8 and sum(down_hours) > 0 then 'downtime'
            when avg(coalesce(cost > 0, false)::int) >= 2 / 3 then 'cost'
            else 'failures'
        end as ranked_by
    from losses
),

-- Two components down at once cost their asset that time only once.
asset_downtimes as (
    select asset_id, sum(hours) as hours
    from (
        select asset_id, hours_before_cutoff(failed_from_seconds, to_seconds) as hours from lost_time where failed
        union all
        select asset_id, down_hours from losses join items using (item_id) where not is_dated
    )
    group by asset_id
),

totals as (
    select
        asset, null as component, count(*) as failures, any_value(hours) as downtime_hours, sum(cost) as cost,
        round(avg(repair_hours), 9) as mean_repair_hours
    from losses
    join items using (item_id)
    left join asset_downtimes using (asset_id)
    group by asset
    union all
    select asset, component, count(*), sum(down_hours_so_far), sum(cost), round(avg(repair_hours), 9)
    from losses
    join items using (item_id)
    where component is not null
    group by asset, component
)

select * from totals, measure order by failures desc, asset, component
