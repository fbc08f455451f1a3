-- One row per row of items.csv whose costs would decide the advice: at most twenty, those that matter most first.
-- sources: internal.item_results, recommendations
-- variables: period
with advice as (
    select
        *,
        'assumed' in (preventive_source, failure_source) as is_assumed,
        is_assumed and objective = 'cost' and not is_quiet
            and (conditional or reason_code in ('unsettled', 'unsettled_overhaul', 'no_saving', 'no_better'))
            as depends_on_costs
    from recommendations
    join internal.item_results using (period, rank)
    where period = getvariable('period')
),

-- A row with a blank asset speaks for that component on every machine. It must not overrule a known cost.
asked as (
    select
        *,
        component is not null and count_if(depends_on_costs) over by_part > 2 and bool_and(is_assumed) over by_part
            as is_for_all
    from advice
    window by_part as (partition by component)
    qualify depends_on_costs
),

register_rows as (
    select
        case when not is_for_all then asset end as named_asset,
        component,
        count(*) as items,
        min(rank) as item_rank,
        bool_or(conditional) as has_advice,
        sum(loss_share * greatest(proposed_saving, 0)) as share_at_stake,
        sum(loss_share) as share_of_losses
    from asked
    group by named_asset, component
)

select
    row_number() over (order by not has_advice, share_at_stake desc, share_of_losses desc, item_rank) as place,
    named_asset as asset, component, items, item_rank
from register_rows
qualify place <= 20
