-- One row: the period, with the counts that its first page gives.
with advice as (
    select * from recommendations join internal.item_results using (period, rank) where period = $period
),

doubts as (
    select code, dated from findings where coalesce(strftime(dated, '%Y-%m') <= $period, true)
)

select
    periods.*,
    (select count(*) from advice) as items,
    (select coalesce(histogram(action), map {}) from advice) as actions,
    (select max(cost_ratio) from advice where conditional) as assumed_ratio,
    exists (
        from advice
        where component is null and reason_code in ('whole_machine', 'worsening') and distribution is null
            and asset not in (select asset from advice where component is not null)
    ) as has_whole_machines,
    (select coalesce(list(distinct asset order by asset), []) from advice where reason_code = 'silent')
        as silent_assets,
    (select count(*) from doubts where code = 'unknown_type') as unknown_types,
    (select count(*) from doubts where code in ('left_open', 'long_downtime')) as long_orders,
    exists (from doubts where code in ('log_gap', 'between_files')) as has_gap,
    (select max(dated) from doubts where code = 'stops_early') as stops_on
from internal.periods as periods
where period = $period
