-- One row per record that a later file of the same name replaces.
-- A file revises its namesake if half of that one's rows recur in it, or stay in their place with
-- at most one cell changed. Otherwise it is another export.
-- sources: internal.files, internal.raw_lines, internal.records
-- variables: has_namesakes
create or replace temp table revised_records as
with versions as (
    select load_id, lead(load_id) over (partition by source_file order by load_id) as next_id
    from internal.files
    qualify count(*) over (partition by source_file) > 1
),

lines as (
    select
        records.rowid as record_id, load_id, next_id, sheet, source_row, outcome, started_at,
        raw.line
    from versions
    join internal.records as records using (load_id)
    join internal.raw_lines as raw using (load_id, sheet, source_row)
    where getvariable('has_namesakes')  -- or else the raw rows need not be read
),

compared as (
    select
        old.record_id, old.load_id, old.source_row, old.outcome, old.started_at,
        anywhere.line is not null as recurs,
        same_place.line is not null and len(list_filter(
            list_zip(string_split(old.line, chr(31)), string_split(same_place.line, chr(31))),
            lambda pair: pair[1] is distinct from pair[2]
        )) <= 1 as stays,
        same_place.line is not null as is_overwritten
    from lines as old
    left join (select distinct load_id, line from lines) as anywhere
        on anywhere.load_id = old.next_id and anywhere.line = old.line
    left join lines as same_place
        on same_place.load_id = old.next_id and same_place.sheet = old.sheet and same_place.source_row = old.source_row
    where old.next_id is not null
),

weighed as (
    select
        record_id, outcome, recurs,
        bool_or(recurs) over file and avg(stays::int) over file >= 0.5 as keeps_places,
        keeps_places or avg(recurs::int) over file >= 0.5 as is_revised,
        -- A long missing tail is more likely a broken export than deleted rows.
        keeps_places and (
            is_overwritten or count_if(not is_overwritten) over file <= greatest(count(*) over file // 20, 1)
        ) as is_edited_in_place,
        -- A rolling export sheds its oldest rows; only a row from a stretch it still covers was deleted on purpose.
        avg(recurs::int) over its_month > 0.5
            and started_at > min(started_at) filter (recurs) over its_month
            and source_row < max(source_row) filter (recurs) over file as is_deleted
    from compared
    window file as (partition by load_id), its_month as (partition by load_id, month_index(started_at))
)

select record_id, not recurs and outcome = 'record' as is_gone
from weighed
where is_revised and (recurs or is_edited_in_place or is_deleted or outcome = 'set_aside')
