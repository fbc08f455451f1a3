-- One row: what the summary of a load tells besides its counts.
select
    (select list({source_file: source_file, sheet: sheet, source_row: source_row, reason: reason})
        from (from set_aside where list_contains($names, source_file) limit 10)) as set_aside,
    (select count(*) from set_aside) as rows_set_aside,
    (select list(code || ' (' || found || ')' order by found desc, code)
        from (select code, count(*) as found from findings group by code)) as findings,
    (select list(reason) from refused_files) as refused
