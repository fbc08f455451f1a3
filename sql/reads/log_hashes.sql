-- One row per file loaded, with its digest.
select source_file as file, sha256 from internal.files order by load_id
