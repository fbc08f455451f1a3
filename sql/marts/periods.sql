-- One row. Advice on an assumed ratio has no saving, and an item already replaced on a schedule may have won its own.
select
    *,
    (
        select sum(saving_per_year)
        from recommendations
        join internal.item_results using (period, rank)
        where period = getvariable('period') and action = 'replace' and objective = 'cost' and planned_replacements = 0
    ) as saving_per_year
from period_facts
