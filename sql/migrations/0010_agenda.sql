-- What page one says, and in which order.
create table internal.job_terms (
    period text not null,
    rank integer not null,
    work text not null,
    is_question boolean not null,
    is_new boolean not null,
    is_overdue boolean not null,
    next_on date
);
comment on table internal.job_terms is 'One row per recommendation, by its rank: what its job is called, and whether and when it is to be done.';

create table internal.agenda (
    period text not null,
    place integer not null,
    is_on_page_one boolean not null,
    topic text not null,
    of_its_topic integer not null,
    opportunity_rank integer,
    item_rank integer,
    stopgap_for integer,
    item_ranks integer[],
    other_intervals integer,
    failures integer,
    failures_before double,
    failures_after double,
    planned_before double,
    planned_after double,
    inspections_after double,
    downtime_hours_before double,
    downtime_hours_after double,
    cost_before double,
    cost_after double,
    saving_per_year double,
    added_downtime_hours double,
    chance_of_gain double,
    break_even_ratio double,
    next_on date,
    is_overdue boolean
);
comment on table internal.agenda is 'One row per period and thing to do: an opportunity, or the advice on an item or on like items.';

create table internal.cost_questions (
    period text not null,
    place integer not null,
    asset text,
    component text,
    items integer not null,
    item_rank integer not null
);
comment on table internal.cost_questions is 'One row per period and row of items.csv whose costs would decide the advice.';

create table internal.loss_shares (
    period text not null,
    level text not null,
    place integer not null,
    name text not null,
    measure text not null,
    amount double not null,
    share double not null,
    of_its_level integer not null,
    is_last_year boolean not null
);
comment on table internal.loss_shares is 'One row per period and asset or component that is among those with the largest losses.';

create table internal.headlines (
    period text not null,
    own_downtime_hours double,
    carried_over_hours double not null,
    compared_by text,
    comparison text,
    usual_failures double,
    wanted_data text
);
comment on table internal.headlines is 'One row per period: how its month compares, and which data would change the advice most.';
