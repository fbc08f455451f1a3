"""corrections.csv: changes to source cells that leave the file and its raw rows as they are."""

from dataclasses import replace

import polars as pl

from ..errors import InputError
from ..tabular import text
from ..tabular.sheet import CELL_JOINER
from ..tabular.tables import Table
from ..warehouse import Warehouse
from .rows.notes import Note


def with_targets(
    warehouse: Warehouse, corrections: pl.DataFrame, arriving: tuple[str, pl.DataFrame] | None = None
) -> pl.DataFrame:
    """Each correction with the `cells` of the row that it names, in each file of that name.

    `arriving` is the name and the raw rows of a file that is not stored yet.
    """
    warehouse.stage_frame("corrections", corrections)
    rows = warehouse.frame("reads/corrected_rows")
    if arriving is not None:
        name, raw = arriving
        named = raw.filter(pl.col("source_row").is_in(corrections["source_row"].implode()))
        rows = pl.concat([rows, named.with_columns(source_file=pl.lit(name)).select(rows.columns)])
    targets = corrections.rename({"sheet": "wanted_sheet"}).join(rows, on=["source_file", "source_row"])
    return targets.filter(pl.col("wanted_sheet").fill_null(pl.col("sheet")) == pl.col("sheet")).unique()


def apply(table: Table, file_name: str, targets: pl.DataFrame | None) -> tuple[Table, list[Note]]:
    """Correct the named rows, and their exact copies in other files, so that one line serves every export."""
    if targets is None or targets.is_empty():
        return table, []
    rows = table.rows.with_row_index().with_columns(line=pl.col("cells").list.join(CELL_JOINER))
    hits = rows.join(
        targets.with_columns(line=pl.col("cells").list.join(CELL_JOINER)), on="line", suffix="_named"
    ).filter(
        (pl.col("source_file") != file_name)
        | ((pl.col("source_row") == pl.col("source_row_named")) & (pl.col("sheet") == pl.col("sheet_named")))
    )
    columns: dict[int, pl.Series] = {}
    notes = []
    for (header,), group in hits.sort("row").group_by("column", maintain_order=True):
        if (index := table.find(header)) is None:
            continue
        cells = columns.get(index, table.column(index)).clone()
        was = text.mapped(cells.gather(group["index"]), text.clean)
        group = group.filter(was.eq_missing(group["was"]))
        applies = pl.repeat(False, len(cells), eager=True).scatter(group["index"], True)
        columns[index] = cells.clone().scatter(group["index"], group["value"].fill_null(""))
        notes.append(Note("corrected", applies, table.headers[index], cells, columns[index]))
    if not columns:
        return table, []
    width = len(table.headers)
    parts = [columns.get(index, table.column(index)).alias(str(index)) for index in range(width)]
    corrected = table.rows.with_columns(cells=pl.concat_list(*parts, pl.col("cells").list.slice(width)))
    return replace(table, rows=corrected), notes


def check_applied(warehouse: Warehouse, corrections: pl.DataFrame) -> list[str]:
    """Raise for a line that changed nothing in a loaded file. Returns a warning for each whose file is not loaded."""
    warehouse.stage_frame("corrections", corrections)
    warnings = []
    for line in warehouse.rows("reads/unused_corrections"):
        place = f"{line['file']}, row {line['row']}"
        if not line["is_loaded"]:
            warnings.append(
                f"{place}: no file named {line['source_file']} is loaded, so it corrects nothing."
            )
            continue
        holds = "does not exist" if line["cells"] is None else f"reads: {' | '.join(line['cells'])}"
        raise InputError(
            f'{place}: row {line["source_row"]} of {line["source_file"]} has no "{line["was"] or ""}" in a column '
            f'"{line["column"]}". That row {holds}\nCorrect source_row, column or was, or remove the line.'
        )
    return warnings
