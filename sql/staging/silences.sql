-- One row per silence: over three months without an order, and twenty times the asset's other gaps.
-- sources: observed_assets, order_days, service_months
create or replace temp table silences as
with marks as (
    select asset_id, month, position + (day(day) - 0.5) / 31 as place
    from (select asset_id, day, month_index(day) as month from order_days join observed_assets using (asset))
    join service_months using (asset_id, month)
    union all
    select asset_id, unnest([min(month) - 1, max(month) + 1]), unnest([0, count(*)])
    from service_months
    group by asset_id
),

gaps as (
    select
        asset_id,
        lag(month) over by_time + 1 as first_month,
        month - 1 as last_month,
        place - lag(place) over by_time as months
    from marks
    window by_time as (partition by asset_id order by place)
),

totals as (
    select asset_id, sum(months) as all_months, count(months) - 1 as other_gaps from gaps group by asset_id
)

select asset_id, first_month, last_month
from gaps
join totals using (asset_id)
where months > 3 and other_gaps >= 5 and months > 20 * (all_months - months) / other_gaps
