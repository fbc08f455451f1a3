-- No rows: records a run, unless it is recorded already.
insert into runs by name
select
    $run_id as run_id, $period::text as period, $trigger as trigger, $started_at::timestamp as started_at,
    $ended_at::timestamp as ended_at, $outcome as outcome, $error::text as error, $sent_to::text[] as sent_to,
    $version as version, $settings::json as settings, $inputs::json as inputs
where $run_id not in (select run_id from runs)
