-- One row: the variables that are set, the models that have been staged, and where models are kept.
select
    list(name) as variables,
    list(name) filter (value = 'true') as true_variables,
    getvariable('staged_models')::text[] as staged_models,
    getvariable('kept_folder')::text as kept_folder,
    getvariable('kept_key')::text as kept_key
from duckdb_variables()
