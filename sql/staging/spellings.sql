-- One row per spelling of a name that gives way to another: the one that `[aliases]` states, else the most frequent,
-- then the earliest.
-- sources: duplicates, internal.records, name_keys
create or replace temp table spellings as
with pairs as (
    select asset, component, count(*) as uses, min(started_at) as first_at
    from internal.records
    where rowid not in (select record_id from duplicates)
    group by asset, component
),

used as (
    select 'asset' as role, asset as name, sum(uses) as uses, min(first_at) as first_at from pairs group by asset
    union all
    select 'component', component, sum(uses), min(first_at) from pairs group by component
)

select
    role,
    name,
    coalesce(stated_name, first_value(name) over (partition by role, key order by uses desc, first_at, name)) as shown
from used
join name_keys using (name)
qualify shown <> name
