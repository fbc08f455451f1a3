-- One row: the variables that are set, and the models that have been staged.
select
    list(name) as variables,
    list(name) filter (value = 'true') as true_variables,
    getvariable('staged_models')::text[] as staged_models
from duckdb_variables()
