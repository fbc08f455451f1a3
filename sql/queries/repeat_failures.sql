--: failures within a week of running since the item's last repair or replacement
select asset, component, failed_at, ttf_hours, description, source_file, source_row
from failures
where ttf_hours <= 7 * 24
order by failed_at desc, asset, component
