--: doubts about rows and assets that were used
select code, source_file, sheet, source_row, asset, message
from findings
order by code, source_file, sheet, source_row, asset
