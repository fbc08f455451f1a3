--: every part, stated or found in the texts, with counts and sample texts
select * from parts order by failure_orders desc, component
