alter table trends add column entry_hours double;
alter table trends add column overhauls integer;

create table life_patterns (
    period text not null,
    asset text not null,
    component text,
    pattern text not null,
    part integer not null,
    failure_mode text,
    failures integer,
    share double,
    share_lower double,
    share_upper double,
    shape double,
    shape_lower double,
    shape_upper double,
    scale double,
    scale_lower double,
    scale_upper double,
    b10 double,
    p double
);
comment on table life_patterns is 'One row per period, item and Weibull within its lives: a failure mode, or a population.';

create table remaining_lives (
    period text not null,
    asset text not null,
    component text,
    age_hours double not null,
    hazard double,
    remaining_hours double,
    remaining_hours_low double,
    remaining_hours_high double,
    reliability_month double not null
);
comment on table remaining_lives is 'One row per period and item with a life model and a known age, if nothing is done.';

create table repair_effects (
    period text not null,
    asset text not null,
    component text,
    repair text not null,
    used boolean not null,
    kijima integer not null,
    failures integer not null,
    q double not null,
    q_lower double,
    q_upper double,
    shape double,
    scale double,
    log_likelihood double,
    as_good_as_new_p double,
    as_bad_as_old_p double,
    independence_p double,
    virtual_age_hours double
);
comment on table repair_effects is 'One row per period and machine whose repairs were tested for how much they restore.';

create table internal.process_stretches (
    period text not null,
    asset text not null,
    component text,
    from_hours double not null,
    to_hours double not null,
    from_age_hours double not null
);
comment on table internal.process_stretches is
    'One row per period, item and stretch of observed hours, where the age in its power law is not those hours.';
