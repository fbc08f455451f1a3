-- One row for each of the five assets, and of the five components over all assets, with the largest losses.
-- They are those of the last twelve months, or of the whole log where that is no longer or leaves under 20 failures.
-- sources: items, losses, lost_time, pareto
-- variables: cutoff, period
with last_year as (
    select getvariable('cutoff') - interval 12 month as began_at
),

span as (
    select
        count_if(is_dated and position >= epoch(began_at)) >= 20
            and bool_and(is_dated)
            and bool_or(position < epoch(began_at)) as is_last_year,
        case when is_last_year then any_value(began_at) else '-infinity' end as from_at
    from losses, last_year
),

ranking as (
    select any_value(ranked_by) as measure from pareto where period = getvariable('period')
),

amounts as (
    select
        asset_id, asset, component, is_dated, measure,
        case measure when 'downtime' then down_hours_so_far when 'cost' then cost else 1 end as amount
    from losses
    join items using (item_id)
    cross join span
    cross join ranking
    where not is_last_year or position >= epoch(from_at)
),

-- Two components down at once cost their asset that time only once.
asset_amounts as (
    select asset_id, amount from amounts where measure <> 'downtime' or not is_dated
    union all
    select asset_id, hours_before_cutoff(failed_from_seconds, to_seconds)
    from lost_time, span, ranking
    where measure = 'downtime' and failed and started_at >= from_at
),

names as (
    select distinct asset_id, asset from amounts
),

sums as (
    select 'asset' as level, asset as name, sum(amount) as amount
    from asset_amounts
    join names using (asset_id)
    group by asset
    union all
    select 'component', component, sum(amount) from amounts group by component
),

shares as (
    select *, amount / sum(amount) over (partition by level) as share from sums where amount > 0
)

select
    level,
    row_number() over (partition by level order by amount desc, name) as place,
    name, measure, amount, share,
    count(*) over (partition by level) as of_its_level,
    is_last_year
from shares, span, ranking
where name is not null
qualify place <= 5
