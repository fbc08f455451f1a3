-- One row per class of like machines.
-- sources: assets, failures
select
    class,
    min(class_source) as class_source,
    count(*) as assets,
    coalesce(sum(counted.failures), 0) as failures,
    array_to_string(min(asset, 5), ', ') as sample_assets
from assets
left join (select asset, count(*) as failures from failures group by asset) as counted using (asset)
where class is not null
group by class
order by failures desc, class
