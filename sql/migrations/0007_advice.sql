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

-- The model of the whole plant, and the advice that like items share.
create table life_models (
    period text not null,
    asset text not null,
    component text,
    class text,
    class_source text,
    own_failures integer not null,
    like_items integer not null,
    like_failures integer not null,
    alike_chance double,
    same_life_chance double,
    prior_wear_chance double not null,
    wear_chance double not null,
    rework_share double not null,
    accident_share double not null,
    unlogged_share double not null
);
comment on table life_models is 'One row per period and item that is advised on the model of the whole plant: what it borrows.';

alter table recommendations add column job integer;
alter table recommendations add column timing text;
alter table recommendations add column interval_usage double;
alter table recommendations add column usage_unit text;
alter table internal.item_results add column job_items integer;
alter table internal.item_results add column like_class text;
alter table internal.item_results add column is_chronic boolean;
