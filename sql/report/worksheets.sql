-- One row per item that has a worksheet, with its fits.
select
    worksheets.*,
    (
        select list(fit order by quantity, fit_rank)
        from worksheet_fits as fit
        where fit.period = $period and fit.asset = worksheets.asset and fit.component is not distinct from worksheets.component
    ) as fits,
    count(*) over () as of_its_list
from worksheets
where period = $period
order by failures_per_month * mttr_hours desc, failures_per_month desc, asset, component
limit $most_rows
