"""`explain`: one item's way from the rows of its log to its advice, as the tables have it."""

from pathlib import Path

import polars as pl

from .. import borrowing, reasons, warehouse
from ..errors import InputError, nearest
from ..period import Period
from ..tabular import text
from ..warehouse import Row, Warehouse
from ..wording import Wording
from . import tables, terminal

_MOST_ROWS = 60
# Each step's query in sql/explain, its heading, and what to say where it has no rows.
_STEPS = {
    "rows": ("Source rows", "The log has no failure or replacement of it."),
    "doubts": ("Rows set aside, and findings", None),
    "lives": ("Lives", "It has no life of known age."),
    "trend": ("Trend", "There is no history in time to test."),
    "pools": ("Pooling", "The classic tests compare only the items of a class that items.csv states."),
    "fits": ("Fits", "There is nothing to fit."),
    "policies": ("Policies, at face value", "It has no model to evaluate a policy with."),
}
_MODELS = {
    "life": "a life distribution",
    "known": "the model in models.csv",
    "power_law": "the power-law process, because it has a trend, is not renewed by repair, or is set to",
}


def explain_items(folder: Path, asset: str, component: str | None, period: str | None) -> None:
    with warehouse.reading(folder) as opened:
        period = str(Period.parse(period)) if period else opened.rows("explain/period")[0]["period"]
        if not period or not opened.is_analysed(period) or opened.is_outdated(period):
            which = f" --period {period}" if period else ""
            raise InputError(
                f"There is no analysis by this version to explain. Use `wearout run{which}` first."
            )
        items = _named(opened.frame("explain/items", period=period), "asset", asset, period)
        for item in (_named(items, "component", component, period) if component else items).iter_rows(
            named=True
        ):
            _explain(opened, item)


def _named(items: pl.DataFrame, column: str, name: str, period: str) -> pl.DataFrame:
    found = items.filter(text.name_key(pl.col(column)) == text.name_key(pl.lit(name)))
    if found.is_empty():
        names = items[column].drop_nulls().unique(maintain_order=True).to_list()
        hint = nearest(name, names) if names else f"It names no {column}."
        raise InputError(f'The advice for {period} has no {column} "{name}". {hint}')
    return found


def _explain(opened: Warehouse, item: Row) -> None:
    say, key = Wording("en"), {name: item[name] for name in ("period", "asset", "component")}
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
        f"{reasons.action(item, say)}. Evidence: {item['evidence']}.",
        item["reason"],
    ]
    if item["chance_of_gain"] is not None:
        lines.append(
            f"Over all the plausible models, the chance of gaining is {say.chance(item['chance_of_gain'])}."
        )
    if item["saving_share_low"] is not None:
        low, high = (say.percent(item[f"saving_share_{end}"]) for end in ("low", "high"))
        lines.append(f"The saving lies between {low} and {high} nine times in ten.")
    if item["interval_low_hours"] and item["reason_code"] != "floor":
        low, high = (say.hours(item[f"interval_{end}_hours"]) for end in ("low", "high"))
        lines.append(f"Any interval from {low} to {high} costs within 5% of the best.")
    if item["due_on"]:
        moved = f" {say.text('plan.' + item['moved'])}" if item["moved"] else ""
        is_overdue = item["due_on"] < Period.parse(item["period"]).end.date()
        lines.append(f"{'Overdue since' if is_overdue else 'Due on'} {say.day(item['due_on'])}.{moved}")
    if item["decision"]:
        lines.append(
            f"decisions.csv has it as {item['decision']}"
            + (", so the report keeps quiet." if item["is_quiet"] else ".")
        )
    return lines
