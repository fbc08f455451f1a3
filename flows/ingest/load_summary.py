"""What a load tells the user: how it read each file, where every row went, and what to look at."""

from .. import progress
from .loading import FileRead, Loader
from .reading import Reading

_OUTCOMES = {
    "rows_loaded": "loaded",
    "rows_duplicate": "duplicate",
    "rows_structure": "structure (titles, headers, totals, blanks)",
    "rows_not_done": "not work done",
    "rows_set_aside": "set aside",
}
_MOST_CODES = 60
_MOST_FILES = 10  # after a change of settings, every file is read again


def tell(loader: Loader) -> list[str]:
    """Say the readings and the warnings. Returns the counts of each file, which are the load's result."""
    files = list(loader.read.values())
    for file in files[-_MOST_FILES:]:
        progress.tell("\n".join(describe(file)))
    [remarks] = loader.warehouse.rows("reads/load_remarks", names=[file.name for file in files] or [""])
    for row in remarks["set_aside"] or []:
        sheet = f", sheet {row['sheet']}" if row["sheet"] else ""
        progress.warn(
            f"{row['source_file']}{sheet}, row {row['source_row']}: {row['reason']} The row was set aside."
        )
    if count := remarks["rows_set_aside"]:
        progress.warn(
            f"{count:,} {'row is' if count == 1 else 'rows are'} set aside in all (`wearout sql set-aside`). "
            "Fix the file and load it again, or add a line to corrections.csv."
        )
    if remarks["findings"]:
        progress.warn(f"Used, but worth a look (`wearout sql findings`): {', '.join(remarks['findings'])}.")
    for reason in remarks["refused"] or []:
        progress.warn(f"Not loaded: {reason}")

    lines = [f"{name}: already loaded." for name in loader.already_loaded]
    for load in loader.warehouse.rows("reads/loads"):
        if load["load_id"] in loader.read:
            counts = [
                f"{load[key]:,} {label}"
                for key, label in _OUTCOMES.items()
                if load[key] or key == "rows_loaded"
            ]
            lines.append(f"{load['source_file']}: {load['rows_read']:,} rows read: {', '.join(counts)}.")
    return lines


def describe(file: FileRead) -> list[str]:
    return [
        f"{file.name} was read as {file.format}.",
        *(f"  {line}" for each in file.readings for line in _lines(each)),
    ]


def _lines(reading: Reading) -> list[str]:
    columns = (f'{name} = "{" + ".join(headers)}"' for name, headers in reading.columns.items())
    lines = [f"Sheets: {', '.join(reading.sheets)}."] if reading.sheets else []
    lines.append(f"Columns: {', '.join(columns)}.")
    if reading.unused:
        lines.append(f"Not used: {', '.join(reading.unused)}.")
    if reading.codes:
        codes = [
            f"{code} = {kind or 'unknown, taken as other'} ({count:,})" for code, kind, count in reading.codes
        ]
        more = ", and more" if len(codes) > _MOST_CODES else ""
        lines.append(f"Types: {', '.join(codes[:_MOST_CODES])}{more}.")
    if reading.flag_decides:
        lines.append("The breakdown flag decides what is a failure.")
    return lines + [f"{remark[0].upper()}{remark[1:]}." for remark in dict.fromkeys(reading.remarks)]
