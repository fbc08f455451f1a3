select source_file, code, details from refused_files order by source_file
