"""Beyond these a file is refused at once, rather than exhausting the machine."""

FILE_MEGABYTES = 2000
UNPACKED_MEGABYTES = 2000
SHEET_CELLS = 100_000_000  # of the rectangle around a sheet's filled cells, which is what a reader allocates
COLUMNS = 1000
CELL_CHARACTERS = 100_000
