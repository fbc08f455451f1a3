-- One row per loaded file, the latest first.
select *, count(*) over () as of_its_list from loads order by load_id desc limit $most_rows
