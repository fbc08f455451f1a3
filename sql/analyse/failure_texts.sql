-- One row per dated failure, with the text of its first order.
select item_id, description
from stoppages
join numbered_orders using (order_row)
where failed and description is not null
