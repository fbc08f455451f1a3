-- One row per spelling of an asset or a component.
select distinct unnest([asset, component]) as name from (select distinct asset, component from internal.records)
