-- One row per sheet of a file. The higher its recency, the later the state it shows, whichever was loaded first.
-- sources: internal.records
-- variables: now
create or replace temp table exports as
select
    load_id, sheet, count(*) as records,
    row_number() over (
        order by max(last_at) filter (last_at <= getvariable('now')) nulls first, load_id, sheet
    ) as recency
from (select load_id, sheet, greatest(started_at, ended_at) as last_at from internal.records)
group by load_id, sheet
