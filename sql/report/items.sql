-- One row per recommendation that the report can show, with its model and its trend.
select
    advice.*,
    results.* exclude (period, rank),
    fits.shape, fits.scale, fits.mu, fits.sigma,
    trends.laplace_u, trends.lewis_robinson_p,
    reason_code = 'too_few' as is_waiting,
    count(*) over (partition by is_waiting) as of_its_list,
    row_number() over (partition by is_waiting order by advice.rank) as place_in_list,
    (critical or action = 'replace') and not is_waiting as wants_page,
    count_if(wants_page) over () as pages_wanted,
    wants_page and count_if(wants_page) over (order by advice.rank) <= $most_pages as has_page
from recommendations as advice
join internal.item_results as results using (period, rank)
left join (from fits where period = $period and quantity = 'ttf' and chosen) as fits
    on fits.asset = advice.asset and fits.component is not distinct from advice.component
left join (from trends where period = $period) as trends
    on trends.asset = advice.asset and trends.component is not distinct from advice.component
where advice.period = $period
qualify place_in_list <= $most_rows or has_page
order by advice.rank
