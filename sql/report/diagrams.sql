-- One row per outermost block of plant.toml.
select system, tree from internal.diagrams where period = $period order by rowid limit $most_rows
