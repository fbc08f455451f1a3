-- One row: asset-days with an order per month, from the middle of the log, where a mistyped year cannot distort it.
-- sources: order_days
create or replace temp table pace as
select 0.8 * count(*) / (date_diff('day', quantile_disc(day, 0.1), quantile_disc(day, 0.9)) / 30.44 + 1) as per_month
from order_days
