-- More that a log can say about an order.
alter table internal.records add column class text;
alter table internal.records add column failure_mode text;
alter table internal.records add column cause text;
alter table internal.records add column meter double;
alter table internal.records add column meter_unit text;
alter table internal.records add column entry_hours double;
alter table internal.records add column last_working_hours double;
alter table internal.records add column stated_work text;

create table internal.readings (
    load_id integer not null,
    position integer not null,
    subject text not null,
    name text not null,
    meaning text,
    rows bigint,
    basis text
);
comment on table internal.readings is 'One row per fact about how a file was read.';

create view readings as
select files.source_file, subject, name, meaning, rows, basis, load_id, position
from internal.readings
join internal.files as files using (load_id);
comment on view readings is 'One row per fact about how a file was read: its format, a sheet, a column, a type or a remark.';
