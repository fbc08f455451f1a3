-- One row per item and unusable row that may have renewed it, some time from `near_from` to `near_to`.
-- sources: items, numbered_lost_events
create or replace temp view lost_renewals as
select item_id, lost_row, near_from, near_to
from numbered_lost_events as lost
join items using (asset)
where may_renew and (is_of_any_component or items.component is not distinct from lost.component)
