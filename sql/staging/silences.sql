-- One row per silence of an asset, which is not counted as running.
-- sources: observed_assets, order_days, service_months
-- kept between runs
with days as not materialized (
    select asset_id, day, month_index(day) as month from order_days join observed_assets using (asset)
),

-- Only an asset with two months without an order can have a gap of over three. The others are spared the search.
searched_months as (
    from service_months
    semi join (
        select asset_id from service_months anti join days using (asset_id, month) group by asset_id having count(*) >= 2
    ) using (asset_id)
),

marks as (
    select asset_id, month, position + (day(day) - 0.5) / 31 as place
    from days
    join searched_months using (asset_id, month)
    union all
    select asset_id, unnest([min(month) - 1, max(month) + 1]), unnest([0, count(*)])
    from searched_months
    group by asset_id
),

gaps as (
    select
        asset_id,
        lag(month) over by_time + 1 as first_month,
        month - 1 as last_month,
        place - lag(place) over by_time as months,
        lag(place) over by_time = 0 as is_first,
        lead(place) over by_time is null as is_last
    from marks
    window by_time as (partition by asset_id order by place)
),

totals as (
    select
        asset_id,
        sum(months) as all_months,
        count(months) - 1 as other_gaps,
        count(distinct last_month) - 2 as busy_months,
        (select count(distinct asset_id) from service_months) as assets
    from gaps
    group by asset_id
),

judged as (
    select
        asset_id, first_month, last_month, is_first, is_last,
        -- Over three months without an order, and twenty times the asset's other gaps.
        months > 3 and other_gaps >= 5 and months > 20 * (all_months - months) / other_gaps as is_long,
        -- Or so late a first order that chance is unlikely to give it to any asset of the plant. Months are counted,
        -- not orders, because one burst of failures does not make a machine new.
        is_first and in_service is null and months > 12 and busy_months >= 3
            and pow(1 - months / all_months, busy_months) < least(0.005, 0.1 / assets) as is_late
    from gaps
    join totals using (asset_id)
    join observed_assets using (asset_id)
)

select asset_id, first_month, last_month, is_first, is_last, is_long from judged where is_long or is_late
