-- One row per record that another record repeats or replaces.
-- sources: repeated_by_content, repeated_by_number, repeated_faults, revised_records
create or replace temp table duplicates as
select record_id from revised_records
union select record_id from repeated_by_number
union select record_id from repeated_by_content
union select record_id from repeated_faults
