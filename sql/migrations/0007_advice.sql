-- The recurring jobs that follow from the advice.
create table internal.jobs (
    period text not null,
    rank integer not null,
    action text not null,
    interval_hours double not null,
    is_new boolean not null,
    is_advised boolean not null
);
comment on table internal.jobs is 'One row per period and recurring job, by the rank of its item''s advice.';
