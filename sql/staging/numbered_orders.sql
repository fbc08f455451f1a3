-- One row per work order, with a number that stays when DuckDB moves the rows, as it does at a commit.
-- sources: work_orders
-- variables: first_order_rowid
create or replace temp view numbered_orders as
select rowid - getvariable('first_order_rowid') as order_row, * from work_orders
