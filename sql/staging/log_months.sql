-- One row per asset and day with an order.
create or replace temp table order_days as
select distinct asset, started_at::date as day from work_orders;

-- One row: asset-days with an order per month, from the middle of the log, where a mistyped year cannot distort it.
create or replace temp table pace as
select 0.8 * count(*) / (date_diff('day', quantile_disc(day, 0.1), quantile_disc(day, 0.9)) / 30.44 + 1) as per_month
from order_days;

-- One row per month that the log covers, up to the cutoff. Whether a month is covered is judged from the whole log.
create or replace temp table log_months as
with filled as (
    select
        month_index(day) as month,
        count(*) as orders,
        month - lag(month) over (order by month) as months_on,
        sum(orders) over (order by month desc) as orders_from_here
    from order_days
    group by month
),

-- Where twelve orders were to be expected, chance gives none once in 160,000 times.
judged as (
    select
        month,
        months_on,
        (months_on - 1) * per_month >= 12 as follows_hole,
        coalesce(
            months_on * per_month >= 12 and orders * 5 < months_on * per_month
                and orders_from_here <= greatest(per_month, 3),
            false
        ) as is_straggler
    from filled, pace
),

covered as (
    select unnest(generate_series(
        coalesce(getvariable('stated_first_month'), min(month)),
        coalesce(getvariable('stated_last_month'), max(month) filter (not is_straggler))
    ))::integer as month
    from judged
    having count(*) > 0
),

holes as (
    select unnest(range(month - months_on + 1, month)) as month
    from judged
    where follows_hole and (getvariable('stated_first_month') is null or getvariable('stated_last_month') is null)
)

select
    month,
    month_start(month) as from_at,
    least(month_start(month + 1), getvariable('observed_until')) as to_at
from covered
anti join holes using (month)
where month_start(month) < getvariable('observed_until')
