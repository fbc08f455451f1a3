-- A plant that an earlier release has reported on keeps its items and its sheets until its settings opt in.
create table internal.origin as select count(*) > 0 as has_earlier_reports from internal.periods;
comment on table internal.origin is 'One row: whether a release before this format had analysed a period.';
