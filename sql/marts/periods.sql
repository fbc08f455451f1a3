-- One row. Advice on an assumed ratio has no saving.
-- sources: internal.item_results, period_facts, recommendations
-- variables: period
select
    *,
    (
        select sum(saving_per_year)
        from recommendations
        join internal.item_results using (period, rank)
        where period = getvariable('period') and objective = 'cost' and not is_quiet
    ) as saving_per_year
from period_facts
