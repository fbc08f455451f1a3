"""`explain`: one item's way from the rows of its log to its advice, as the tables have it."""

from pathlib import Path

import polars as pl

from .. import borrowing, progress, reasons, warehouse
from ..errors import InputError, nearest
from ..period import Period
from ..plant.settings_file import read_settings
from ..tabular import text
from ..warehouse import Row, Warehouse
from ..wording import Wording
from . import tables, terminal

_MOST_ROWS = 60
_MOST_PAGES = 20
# Each step's query in sql/explain, its heading, and what to say where it has no rows.
_STEPS = {
    "rows": ("Source rows", "The log has no failure or replacement of it."),
    "doubts": ("Rows set aside, and findings", None),
    "lives": ("Lives", "It has no life of known age."),
    "trend": ("Trend", "There is no history in time to test."),
    "pools": ("Pooling", "The classic tests compare only the items of a class that items.csv states."),
    "fits": ("Fits", "There is nothing to fit."),
    "life_patterns": ("Failure modes and populations", None),
    "remaining_life": ("Life left, if nothing is done", None),
    "repair_effect": ("How much a repair restores", None),
    "policies": ("Policies, at face value", "It has no model to evaluate a policy with."),
}
_MODELS = {
    "life": "a life distribution",
    "known": "the model in models.csv",
    "power_law": "the power-law process, because it has a trend, is not renewed by repair, or is set to",
}


def explain_items(
    folder: Path, asset: str, component: str | None, period: str | None, pdf: bool = False
) -> None:
    with warehouse.reading(folder) as opened:
        period = str(Period.parse(period)) if period else opened.rows("explain/period")[0]["period"]
        if not period or not opened.is_analysed(period) or opened.is_outdated(period):
            which = f" --period {period}" if period else ""
            raise InputError(
                f"There is no full analysis by this version to explain. Use `wearout run{which}` first."
            )
        named = _named(opened.frame("report/named_items", period=period), "asset", asset, period)
        items = (_named(named, "component", component, period) if component else named).to_dicts()
        if not pdf:
            say = Wording("en", read_settings(folder).currency)
            for item in items:
                _explain(opened, item, say)
            return
    _as_pdf(folder, period, items, f"{asset} {component or ''}")


def _as_pdf(folder: Path, period: str, items: list[Row], name: str) -> None:
    from ..report.evidence import write_evidence

    with terminal.progress():
        if len(items) > _MOST_PAGES:
            progress.warn(
                f"The PDF has the first {_MOST_PAGES} of {len(items)} components. Name a component to get its page."
            )
        path = write_evidence(folder, period, items[:_MOST_PAGES], name)
    terminal.say(f"Evidence: {path}")


def _named(items: pl.DataFrame, column: str, name: str, period: str) -> pl.DataFrame:
    found = items.filter(text.name_key(pl.col(column)) == text.name_key(pl.lit(name)))
    if found.is_empty():
        names = items[column].drop_nulls().unique(maintain_order=True).to_list()
        hint = nearest(name, names) if names else f"It names no {column}."
        raise InputError(f'The advice for {period} has no {column} "{name}". {hint}')
    return found


def _explain(opened: Warehouse, item: Row, say: Wording) -> None:
    key = {name: item[name] for name in ("period", "asset", "component")}
    terminal.say(f"{say.item(item)}, {say.month(item['period'])}")
    for name, (heading, otherwise) in _STEPS.items():
        rows = opened.rows(f"explain/{name}", **key)
        if rows or otherwise:
            terminal.say(f"\n{heading}")
        if rows:
            columns = [column for column in rows[0] if any(row[column] is not None for row in rows)]
            tables.aligned(columns, [[row[column] for column in columns] for row in rows[-_MOST_ROWS:]], "  ")
            if len(rows) > _MOST_ROWS:
                terminal.say(f"  These are the last {_MOST_ROWS} of {len(rows):,}.")
        elif otherwise:
            terminal.say(f"  {otherwise}")
    for model in opened.rows("report/life_model", **key):
        terminal.say(f"\n{say.text('borrowed.heading')}")
        for sentence in borrowing.sentences(model, say):
            terminal.say(f"  {sentence}")
    terminal.say("\nAdvice")
    for line in _advice(item, say):
        terminal.say(f"  {line}")
    terminal.say("")


def _advice(item: Row, say: Wording) -> list[str]:
    today = "replaced at no fixed age" if item["planned_before"] else "no schedule is known"
    if item["today_hours"]:
        today = f"replaced every {say.hours(item['today_hours'])}"
    lines = [
        f"Model: {_MODELS[item['model']]}" + (f" ({item['distribution']})." if item["distribution"] else "."),
        reasons.costs(item, say),
        f"Today: {today}.",
        say.sentence(reasons.action(item, say)),
        item["reason"],
        f"How sure: {say.continued(reasons.sureness(item, say))}.",
    ]
    if item["saving_share_low"] is not None and not item["conditional"]:
        low, high = (say.percent(item[f"saving_share_{end}"]) for end in ("low", "high"))
        lines.append(f"The saving lies between {low} and {high} nine times in ten.")
    if item["interval_low_hours"] and item["reason_code"] != "floor":
        low, high = (say.hours(item[f"interval_{end}_hours"]) for end in ("low", "high"))
        lines.append(f"Any interval from {low} to {high} costs within 5% of the best.")
    if when := reasons.timing(item, say):
        moved = f" {say.text('plan.' + item['moved'])}" if item["moved"] else ""
        lines.append(f"{when}.{moved}")
    if item["decision"]:
        lines.append(
            f"decisions.csv has it as {item['decision']}"
            + (", so the report keeps quiet." if item["is_quiet"] else ".")
        )
    return lines
