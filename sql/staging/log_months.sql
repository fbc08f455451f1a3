-- One row per month that the log covers, up to the cutoff. Whether a month is covered is judged from the whole log.
-- sources: order_days, pace
-- variables: observed_until, stated_first_month, stated_last_month
create or replace temp table log_months as
with filled as (
    select
        month_index(day) as month,
        count(*) as orders,
        month - lag(month) over (order by month) as months_on,
        lead(month) over (order by month) - month as months_to_next,
        sum(orders) over (order by month desc) as orders_from_here,
        sum(orders) over (order by month) as orders_to_here
    from order_days
    group by month
),

-- Where twelve orders were to be expected, chance gives none once in 160,000 times.
judged as (
    select
        month,
        months_on,
        months_to_next,
        (months_on - 1) * per_month >= 12 as follows_hole,
        coalesce(
            months_on * per_month >= 12 and orders * 5 < months_on * per_month
                and orders_from_here <= greatest(per_month, 3),
            false
        ) as is_straggler,
        -- A few orders, as with backdated starts, before a hole of over three months.
        coalesce(
            orders_to_here <= greatest(per_month / 10, 2)
                and months_to_next - 1 > 3 and (months_to_next - 1) * per_month >= 12,
            false
        ) as is_forerunner
    from filled, pace
),

covered as (
    select unnest(generate_series(
        coalesce(getvariable('stated_first_month'), max(month + months_to_next) filter (is_forerunner), min(month)),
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
