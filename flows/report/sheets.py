"""The workbook's sheets that are no table: the jobs to import, a year of each item, and the costs to fill in."""

from dataclasses import dataclass

import polars as pl

from .. import reasons
from ..warehouse import Row, Warehouse
from ..wording import Wording

_ONLY_FOR_THE_DESCRIPTION = ("direction", "has_meter", "today_hours", "work", "mttr_hours", "reason_code")
_TO_FILL_IN = ("preventive_cost", "failure_cost", "preventive_hours")


@dataclass(frozen=True)
class Sheet:
    rows: pl.DataFrame
    holds: str  # for the sheet `about`


def own_sheets(tables: Warehouse, period: str, say: Wording) -> dict[str, Sheet]:
    sheets = {
        "schedule": Sheet(_schedule(tables, period, say), say.text("workbook.schedule")),
        "yearly": Sheet(tables.frame("report/yearly", period=period), say.text("workbook.yearly")),
    }
    if questions := tables.rows("report/cost_questions", period=period):
        sheets["items"] = Sheet(_register(questions, say), say.text("sheets.items"))
    return sheets


def _schedule(tables: Warehouse, period: str, say: Wording) -> pl.DataFrame:
    jobs = tables.frame("report/schedule", period=period)
    # A description names the job, also where `is_question` says that it is still to be settled.
    descriptions = [reasons.action(job, say) for job in jobs.drop("is_question").iter_rows(named=True)]
    shown = jobs.drop(_ONLY_FOR_THE_DESCRIPTION)
    return shown.insert_column(3, pl.Series("description", descriptions, pl.String))


def _register(questions: list[Row], say: Wording) -> pl.DataFrame:
    """In the form of items.csv, where `note` is a free column."""
    names = {name: [row[name] for row in questions] for name in ("asset", "component")}
    return pl.DataFrame(names, schema=dict.fromkeys(names, pl.String)).with_columns(
        *(pl.lit(None, pl.Float64).alias(name) for name in _TO_FILL_IN),
        note=pl.Series([_note(row, say) for row in questions]),
    )


def _note(question: Row, say: Wording) -> str:
    sentences = [
        say.text("sheets.for_all", count=question["items"]) if question["asset"] is None else None,
        reasons.gain(question, say) if question["conditional"] else say.text("sheets.depends"),
        say.text("sheets.repair_takes", hours=say.hours(question["mttr_hours"]))
        if question["mttr_hours"]
        else None,
    ]
    return " ".join(filter(None, sentences))
