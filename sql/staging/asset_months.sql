-- One row per asset and month in which it was observed.
-- sources: service_months, silences
create or replace temp table asset_months as
select asset_id, month, from_at, to_at
from service_months
anti join silences
    on silences.asset_id = service_months.asset_id and month between silences.first_month and silences.last_month
