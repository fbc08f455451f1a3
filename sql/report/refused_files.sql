-- One row per file that could not be read.
select source_file, code, details, reason from refused_files order by source_file
