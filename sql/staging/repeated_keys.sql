-- One row per order number that stands in more than one record.
-- sources: internal.records
create or replace temp table repeated_keys as
select order_key from internal.records where order_key is not null group by order_key having count(*) > 1
