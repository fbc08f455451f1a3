-- One row per asset and covered month in which it was in service. Stated dates win over those of its fleet.
-- sources: fleet_spans, log_months, observed_assets
create or replace temp table service_months as
select
    assets.asset_id,
    months.month,
    greatest(months.from_at, assets.in_service) as from_at,
    least(months.to_at, assets.retired) as to_at,
    row_number() over (partition by assets.asset_id order by months.month) - 1 as position
from observed_assets as assets
cross join log_months as months
left join fleet_spans as fleets using (fleet)
where assets.has_dates and greatest(months.from_at, assets.in_service) < least(months.to_at, assets.retired)
    and (assets.in_service is not null or months.month >= coalesce(fleets.first_month, months.month))
    and (assets.retired is not null or months.month <= coalesce(fleets.last_month, months.month))
