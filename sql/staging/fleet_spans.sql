-- One row per fleet that came after the log began, or left before it ended. A fleet is the assets whose names differ
-- only in a last number. Together they show what one of them, with its few orders, cannot.
-- sources: log_months, observed_assets, order_days
-- kept between runs
with months as (
    select month, row_number() over (order by month) as position, count(*) over () as all_months from log_months
),

busy as (
    select distinct fleet, asset, month_index(day) as month
    from order_days
    join observed_assets using (asset)
    where fleet is not null
),

fleets as (
    select
        fleet,
        count(distinct asset) as assets,
        min(asset) as first_asset,
        min(month) as first_busy,
        max(month) as last_busy,
        min(position) - 1 as months_before,
        any_value(all_months) - max(position) as months_after,
        -- The chance that all its orders fall so late, or so early, if it was there all the time.
        pow(1 - months_before / any_value(all_months), count(*)) as chance_late,
        pow(1 - months_after / any_value(all_months), count(*)) as chance_early
    from busy
    join months using (month)
    group by fleet
)

select
    fleet,
    assets,
    first_asset,
    case when months_before > 3 and chance_late < 1e-5 then first_busy end as first_month,
    -- A fleet may also have been put right, so its leaving needs more proof.
    case when months_after > 3 and chance_early < 1e-9 then last_busy end as last_month
from fleets
where assets > 1 and coalesce(first_month, last_month) is not null
