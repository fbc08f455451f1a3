-- One row: how far the history reaches.
select
    (select month_name(max(month)) from log_months) as last_month,
    (select strftime(min(started_at), '%Y-%m') from work_orders) as first_order_month,
    exists (from internal.undated) as has_undated,
    exists (from internal.files) as has_files
