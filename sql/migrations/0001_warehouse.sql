-- The first format. Schema `main` is what users query; `internal` is not public and may change in a migration.
create schema internal;

create table internal.migrations (version integer not null, name text not null);
comment on table internal.migrations is 'One row per migration applied; the highest version is the format.';

-- What was loaded. Everything else can be derived from these three tables and the plant folder.

create sequence internal.load_ids;
create table internal.files (
    load_id integer not null default nextval('internal.load_ids'),
    source_file text not null,
    sha256 text not null,
    encoding text,
    format text not null,
    rows_read bigint not null,
    loaded_at timestamp not null,
    reading_key text
);
comment on table internal.files is 'One row per file loaded; another content under the same name is another file.';

-- The cells are joined by the unit separator, because DuckDB stores text twice as fast as lists.
create table internal.raw_lines (
    load_id integer not null,
    sheet text not null,
    source_row integer not null,
    line text not null,
    merged integer[]
);
comment on table internal.raw_lines is 'One row per row of a file, as text, never corrected.';

create view internal.raw_rows as
select load_id, sheet, source_row, string_split(line, chr(31)) as cells, merged from internal.raw_lines;

create table internal.unloaded (sha256 text not null);
comment on table internal.unloaded is 'One row per file taken out, which the inbox must not bring back.';

-- What the reader made of each file.

create table internal.records (
    load_id integer not null,
    sheet text not null,
    source_row integer not null,
    outcome text not null,
    order_id text,
    order_key text,
    parent_order_id text,
    parent_order_key text,
    asset text,
    component text,
    kind text not null,
    progress tinyint,
    started_at timestamp,
    start_is_timed boolean,
    ended_at timestamp,
    downtime_hours double,
    cost double,
    description text,
    age_hours double,
    time_to_failure_hours double,
    count integer,
    near_from timestamp,
    near_to timestamp
);
comment on table internal.records is 'One row per raw row that is not structure, parsed, before exports are merged.';

create table internal.notes (
    load_id integer not null,
    sheet text not null,
    source_row integer not null,
    sets_aside boolean not null,
    code text not null,
    field text,
    value text,
    other text
);
comment on table internal.notes is 'One row per fault or doubt that the reader found in a row.';

-- The history.

create view raw_rows as
select files.source_file, nullif(raw.sheet, '') as sheet, raw.source_row, raw.cells, raw.load_id
from internal.raw_rows as raw
join internal.files as files using (load_id);
comment on view raw_rows is 'One row per row of every loaded file, as text, as it was read.';

create table loads (
    source_file text not null,
    rows_read bigint not null,
    rows_loaded bigint not null,
    rows_duplicate bigint not null,
    rows_structure bigint not null,
    rows_not_done bigint not null,
    rows_set_aside bigint not null,
    loaded_at timestamp not null,
    sha256 text not null,
    load_id integer not null,
    check (rows_read = rows_loaded + rows_duplicate + rows_structure + rows_not_done + rows_set_aside)
);
comment on table loads is 'One row per file; the five counts add up to rows_read.';

create table refused_files (source_file text not null, code text not null, reason text not null, details json not null);
comment on table refused_files is 'One row per file in the inbox that the last run could not read.';

create table work_orders (
    order_id text,
    asset text not null,
    component text,
    kind text not null,
    started_at timestamp not null,
    ended_at timestamp,
    downtime_hours double,
    cost double,
    description text,
    source_file text not null,
    source_row integer not null,
    sheet text,
    parent_order_id text,
    start_is_timed boolean not null
);
comment on table work_orders is 'One row per order (or per part, where the log splits one), in its latest state; not cancelled or set aside.';

create table internal.undated (
    asset text not null,
    component text,
    kind text not null,
    age_hours double,
    time_to_failure_hours double,
    count integer not null,
    downtime_hours double,
    cost double,
    source_file text not null,
    source_row integer not null,
    sheet text
);
comment on table internal.undated is 'One row per row of a history of ages or of intervals.';

create table set_aside (
    source_file text not null,
    source_row integer not null,
    reason text not null,
    raw text not null,
    sheet text,
    asset text,
    component text,
    code text not null,
    details json not null
);
comment on table set_aside is 'One row per row that could not be used.';

create table internal.lost_events (
    asset text not null,
    component text,
    may_renew boolean not null,
    near_from timestamp not null,
    near_to timestamp not null,
    source_file text not null,
    source_row integer not null,
    sheet text
);
comment on table internal.lost_events is 'One row per row set aside whose item and rough time are known.';

create table findings (
    source_file text,
    source_row integer,
    asset text,
    code text not null,
    message text not null,
    sheet text,
    dated timestamp,
    details json not null
);
comment on table findings is 'One row per doubt about a row, an asset or the log, that was used all the same.';

create table failures (
    asset text not null,
    component text,
    failed_at timestamp,
    restored_at timestamp,
    ttf_hours double,
    ttr_hours double,
    cost double,
    orders integer not null,
    description text,
    source_file text not null,
    source_row integer not null,
    sheet text
);
comment on table failures is 'One row per failure: the orders of one item that overlap or follow each other closely.';

create table lifetimes (
    asset text not null,
    component text,
    hours double not null,
    failed boolean not null,
    started_at timestamp,
    ended_at timestamp,
    ended_by text not null
);
comment on table lifetimes is 'One row per life of an item, in operating hours: failed, replaced or still running.';

create table kpis (
    month text not null,
    asset text not null,
    failures integer not null,
    downtime_hours double,
    mtbf_hours double,
    mttr_hours double,
    availability double,
    cost double,
    failures_without_duration integer not null,
    planned_downtime_hours double,
    required_hours double not null,
    operating_hours double not null
);
comment on table kpis is 'One row per asset and month in which it was observed. NULL is unknown.';

-- The results, for every period analysed.

create table pareto (
    period text not null,
    asset text not null,
    component text,
    failures integer not null,
    downtime_hours double,
    cost double,
    cumulative_share double not null,
    critical boolean not null,
    share double not null,
    rank integer not null,
    ranked_by text not null
);
comment on table pareto is 'One row per period and asset (component is NULL), and per named component; each level is ranked on its own.';

create table trends (
    period text not null,
    asset text not null,
    component text,
    laplace_u double,
    laplace_p double,
    shape double,
    scale double,
    failures integer not null,
    lewis_robinson_u double,
    lewis_robinson_p double
);
comment on table trends is 'One row per period and named component, and per asset as a whole (component is NULL).';

create table fits (
    period text not null,
    asset text not null,
    component text,
    quantity text not null,
    distribution text not null,
    method text not null,
    chosen boolean not null,
    shape double,
    scale double,
    location double,
    mu double,
    sigma double,
    mean double,
    log_likelihood double,
    aicc double,
    observed integer not null,
    suspended integer not null,
    problem text
);
comment on table fits is 'One row per period, item, quantity (ttf, ttr) and candidate distribution, in hours.';

create table policies (
    period text not null,
    asset text not null,
    component text,
    policy text not null,
    interval_hours double,
    cost_rate double,
    availability double
);
comment on table policies is 'One row per period, item and policy evaluated; interval_hours is NULL where no age beats running to failure.';

create table recommendations (
    period text not null,
    asset text not null,
    component text,
    action text not null,
    interval_hours double,
    due_on date,
    evidence text not null,
    reason text not null,
    cost_rate_before double,
    cost_rate_after double,
    availability_before double,
    availability_after double,
    rank integer not null,
    conditional boolean not null,
    break_even_ratio double,
    cost_unit text not null,
    saving_per_year double,
    mttf_hours double,
    mttr_hours double
);
comment on table recommendations is 'One row per period and item in service. Before is running to failure; cost rates are per operating hour.';

create table before_after (
    period text not null,
    asset text not null,
    component text,
    hours double not null,
    reliability_before double not null,
    reliability_in_cycle double not null,
    reliability_after double not null
);
comment on table before_after is 'One row per period, item with a life model, and time since new.';

-- What the report shows besides, so that it need compute nothing.

create table internal.item_results (
    period text not null,
    rank integer not null,
    reason_code text not null,
    objective text not null,
    cost_ratio double not null,
    preventive_hours double,
    failures integer not null,
    complete_lives integer not null,
    suspensions integer not null,
    planned_replacements integer not null,
    distribution text,
    wear_out_confidence double,
    trend text,
    early_failures integer,
    late_failures integer,
    interval_days double,
    saving_share double,
    added_downtime_hours double,
    failures_before double,
    failures_after double,
    planned_after double,
    downtime_hours_before double,
    downtime_hours_after double,
    cost_before double,
    cost_after double,
    critical boolean not null
);
comment on table internal.item_results is 'One row per recommendation, by its rank. Before and after are per year.';

create table internal.failure_curves (
    period text not null,
    asset text not null,
    component text,
    hours double not null,
    failures integer not null
);
comment on table internal.failure_curves is 'One row per period, critical item and point of its cumulative failures over observed hours.';

create table internal.totals (
    period text not null,
    scope text not null,
    name text not null,
    months integer not null,
    first_month text,
    last_month text,
    failures integer,
    failures_without_duration integer,
    downtime_hours double,
    mtbf_hours double,
    mttr_hours double,
    availability double,
    cost double
);
comment on table internal.totals is 'One row per period and month of its last twelve, for those twelve together, and per asset over its history.';

create table internal.periods (
    period text not null,
    first_month text,
    last_month text,
    is_unfinished boolean not null,
    assets integer not null,
    orders bigint not null,
    failures bigint not null,
    orders_digest text not null,
    restated boolean not null,
    saving_per_year double,
    analysed_at timestamp not null
);
comment on table internal.periods is 'One row per period analysed.';
