create table opportunities (
    period text not null,
    rank integer not null,
    kind text not null,
    direction text not null,
    asset text,
    component text,
    class text,
    items integer not null,
    since date not null,
    failures_per_year double,
    hours_per_year double,
    cost_per_year double,
    share_of_losses double,
    evidence text not null,
    p double not null,
    failure_mode text,
    next_step text not null,
    reason text not null,
    decision text,
    is_quiet boolean not null,
    details text not null
);
comment on table opportunities is 'One row per period and loss that could be avoided, with its size a year.';

create table opportunity_orders (
    period text not null,
    rank integer not null,
    order_id text,
    asset text not null,
    component text,
    kind text not null,
    started_at timestamp not null,
    downtime_hours double,
    cost double,
    description text,
    source_file text not null,
    sheet text,
    source_row integer not null
);
comment on table opportunity_orders is 'One row per period, opportunity (by its rank) and order behind it.';

create table opportunity_follow_ups (
    period text not null,
    kind text not null,
    asset text,
    component text,
    class text,
    decided_on date not null,
    measure text not null,
    happened double not null,
    otherwise double not null,
    if_cured double not null,
    verdict text not null
);
comment on table opportunity_follow_ups is 'One row per period and accepted opportunity: what has happened since.';

create table plant_forecasts (
    period text not null,
    measure text not null,
    expected double not null,
    low double not null,
    high double not null
);
comment on table plant_forecasts is 'One row per period and measure: the plant''s next year, with a 90% range.';

alter table forecasts add column failures_month double;

alter table backtests add column new_item_failures integer;
alter table backtests add column deviance double;
alter table backtests add column constant_deviance double;
