"""What a load tells the user: how it read each file, where every row went, and what to look at."""

from .. import progress
from ..doubts import doubt_sentence, read_doubts
from ..messages import catalogue
from .loading import FileRead, Loader

_OUTCOMES = {
    "rows_loaded": "loaded",
    "rows_duplicate": "duplicate",
    "rows_structure": "structure (titles, headers, totals, blanks)",
    "rows_not_done": "not work done",
    "rows_set_aside": "set aside",
}
_MOST_READ_AGAIN = 10  # after a change of settings, every file is


def tell(loader: Loader) -> list[str]:
    """Say the readings and the warnings. Returns the counts of each file, which are the load's result."""
    files = list(loader.read.values())
    read_again = [file for file in files if not file.is_new]
    for file in [*read_again[-_MOST_READ_AGAIN:], *(file for file in files if file.is_new)]:
        progress.tell("\n".join(describe(file)))
    if len(read_again) > _MOST_READ_AGAIN:
        progress.tell(f"{len(read_again)} files were read again. `wearout sql readings` shows how.")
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
    for doubt in _weighty_doubts(loader):
        progress.warn(doubt)
    for error in loader.refused:
        progress.warn(f"Not loaded: {error}")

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


def outcome(loader: Loader) -> str:
    """The totals by which a planner can tell a wrong reading."""
    [totals] = loader.warehouse.rows("reads/load_totals")
    say = catalogue("en").text
    figures = f"{say('report.failures', count=totals['failures'])} on {say('report.assets', count=totals['assets'])}"
    figures += (
        ", downtime unknown"
        if totals["downtime_hours"] is None
        else f", {round(totals['downtime_hours'], 1):,.10g} hours down"
    )
    if totals["first_day"]:
        figures += f", from {totals['first_day']} to {totals['last_day']}"
    if totals["failure_orders"] > totals["failures"]:
        figures += f"; {totals['failure_orders']:,} orders were joined into these failures"
    if totals["rows_set_aside"]:
        figures += f"; rows set aside: {totals['rows_set_aside']:,}"
    doubts = [f"But: {doubt}" for doubt in _weighty_doubts(loader, but_for="guessed")]
    return "\n".join([f"That gives {figures}.", *doubts])


def _weighty_doubts(loader: Loader, but_for: str = "") -> list[str]:
    english = catalogue("en")
    return [
        doubt_sentence(row, english.text)
        for row in read_doubts(loader.warehouse, "9999-12")
        if row["code"] != but_for
    ]


def describe(file: FileRead) -> list[str]:
    return [
        f"{file.name} was read as {file.format}.",
        *(f"  {line}" for each in file.readings for line in each.lines()),
    ]
