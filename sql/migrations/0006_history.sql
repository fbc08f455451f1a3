-- A plant that an earlier release has reported on keeps its items and its sheets until its settings opt in.
create table internal.origin as select count(*) > 0 as has_earlier_reports from internal.periods;
comment on table internal.origin is 'One row: whether a release before this format had analysed a period.';

-- What the texts and the meters of the orders say.

alter table work_orders add column component_source text;
alter table work_orders add column work_done text;
alter table work_orders add column renews boolean;
alter table work_orders add column failure_mode text;
alter table work_orders add column meter double;
alter table work_orders add column meter_unit text;

alter table failures add column component_source text;
alter table failures add column work_done text;
alter table failures add column failure_mode text;

alter table lifetimes add column entry_hours double default 0;
alter table lifetimes add column last_working_hours double;
alter table lifetimes add column began_with text;
alter table lifetimes add column failure_mode text;
alter table lifetimes add column usage double;
alter table lifetimes add column usage_unit text;

alter table internal.undated add column component_source text;
alter table internal.undated add column failure_mode text;
alter table internal.undated add column entry_hours double;
alter table internal.undated add column last_working_hours double;

alter table internal.lost_events add column is_of_any_component boolean default false;

create table assets (
    asset text not null,
    class text,
    class_source text
);
comment on table assets is 'One row per asset, with its class of like machines and where that came from.';

create table classes (
    class text not null,
    class_source text not null,
    assets integer not null,
    failures integer not null,
    sample_assets text not null
);
comment on table classes is 'One row per class of like machines, stated or found.';

create table parts (
    component text not null,
    component_source text not null,
    stands_for text not null,
    assets integer not null,
    orders integer not null,
    failure_orders integer not null,
    sample_texts text
);
comment on table parts is 'One row per component of the log, stated or found, with its most frequent texts.';

create table internal.part_names (phrase text not null, component text not null);
comment on table internal.part_names is 'One row per phrase that named a component, so that it keeps that name next month.';

create table internal.found_components (text_id ubigint not null, component text not null, component_source text not null);
comment on table internal.found_components is 'One row per text in which a component was found, so that its orders keep it.';

create table internal.derivation (inputs_digest text not null, warnings text[] not null);
comment on table internal.derivation is 'One row: what the history tables were last derived from, and what was said then.';
