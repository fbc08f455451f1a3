-- One row per undated life with the age at its end. A list of intervals may be sorted, so it counts as a
-- history in time only where a setting asks for the power law.
-- sources: items, undated_lives
create or replace temp view aged_lives as
select
    asset_id, item_id, component, ended_by,
    coalesce(watched_from, 0) as watched_from,
    coalesce(age_hours, sum(hours) over (partition by item_id order by record_row, copy)) as age_hours
from undated_lives
join items using (item_id)
where undated_lives.age_hours is not null or failure_model = 'power-law'
