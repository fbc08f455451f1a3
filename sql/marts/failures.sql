-- One row per failure, dated or not.
-- sources: dated_runs, internal.undated, items, numbered_orders, stoppages, undated_lives
select
    items.asset, items.component, stoppages.started_at as failed_at,
    case when repair_hours is not null then known_until end as restored_at, lives.hours as ttf_hours,
    repair_hours as ttr_hours, stoppages.cost, orders,
    case when items.component is not null then coalesce(numbered_orders.component_source, 'text') end as component_source,
    stoppages.work_done, stoppages.failure_mode, description, source_file, source_row, sheet
from stoppages
join items using (item_id)
join numbered_orders using (order_row)
left join (select next_order_row, hours from dated_runs where ended_by = 'failure' and lost_row is null) as lives
    on lives.next_order_row = stoppages.order_row
where failed
union all
select
    asset, component, null, null, hours, downtime_hours, cost, 1,
    component_source, null, undated.failure_mode, null, source_file, source_row, sheet
from undated_lives
join internal.undated as undated on undated.rowid = undated_lives.record_row
where ended_by = 'failure'
order by failed_at, source_row
