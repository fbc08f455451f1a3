-- More that a log can say about an order.
alter table internal.records add column class text;
alter table internal.records add column failure_mode text;
alter table internal.records add column cause text;
alter table internal.records add column meter double;
alter table internal.records add column meter_unit text;
alter table internal.records add column entry_hours double;
alter table internal.records add column last_working_hours double;
