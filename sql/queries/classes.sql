--: every class of like machines, stated or found
select * from classes order by failures desc, class
