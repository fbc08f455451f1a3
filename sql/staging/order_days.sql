-- One row per asset and day with an order.
-- sources: work_orders
create or replace temp table order_days as
select distinct asset, started_at::date as day from work_orders
