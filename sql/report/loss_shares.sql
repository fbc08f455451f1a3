-- One row per bar of page one's chart.
select * from internal.loss_shares where period = $period and place <= $most_rows order by level, place
