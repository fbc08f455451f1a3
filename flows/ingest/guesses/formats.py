"""Dates and numbers that can be read in two ways. The parser refuses them; here each way becomes a choice."""

from ...errors import RefusedError
from .draft import Draft
from .durations import propose_unit
from .proposals import Choice, Need, Proposal

_ORDERS = {"day-first": "the day first", "month-first": "the month first", "year-first": "the year first"}


def propose_format(draft: Draft, refusal: RefusedError) -> Proposal | None:
    """None for a refusal that no setting answers."""
    if refusal.code == "duration_unit":
        return propose_unit(draft, refusal)
    column = refusal.values.get("column")
    value = refusal.values.get("value", "")
    other = refusal.values.get("other")
    orders = sorted(("day-first", "month-first"), key=lambda order: order != draft.date_order)
    subject = "date_order"
    choices = [Choice(_ORDERS[order], {"date_order": order}) for order in orders]
    match refusal.code:
        case "date_order":
            question = (
                f'In the column "{column}", "{value}" could have the day or the month first. Which is it?'
            )
        case "year_position":
            question = f'In the column "{column}", "{value}" could have the year first or last. Which is it?'
            choices.insert(0, Choice(_ORDERS["year-first"], {"date_order": "year-first"}))
        case "mixed_date_order":
            question = (
                f'The column "{column}" has the day first in "{value}" but the month first in "{other}". '
                "Write its dates one way, or choose one; dates that do not fit it are set aside."
            )
        case "half_converted":
            question = (
                f'The column "{column}" mixes converted dates ("{value}") with text ("{other}"). '
                "Has a spreadsheet swapped the days and months of the converted ones?"
            )
            keys = {"date_order": orders[0]}
            choices = [
                Choice("yes, swap them back", keys | {"swapped_dates": True}),
                Choice("no, they are right", keys),
            ]
        case "decimal_mark":
            subject = "decimal_mark"
            question = f'In the column "{column}", is the mark in "{value}" for decimals or for thousands?'
            choices = _marks(value, is_cost=any(each.label == column for each in draft.field("cost")))
        case _:
            return None
    return Proposal(subject, Need.REQUIRED, question, choices, refusal)


def _marks(value: str, is_cost: bool) -> list[Choice]:
    """Money has no three decimals, and few repairs take a thousand hours."""
    mark = "," if "," in value else "."
    decimals = Choice("for decimals", {"decimal_mark": mark})
    thousands = Choice("for thousands", {"decimal_mark": "." if mark == "," else ","})
    return [thousands, decimals] if is_cost else [decimals, thousands]


def propose_encoding(refusal: RefusedError) -> Proposal:
    guess = refusal.values["encoding"]
    encodings = dict.fromkeys([guess, "cp1252", "cp1250", "cp1251", "cp1254", "gb18030", "cp932"])
    question = (
        f"Row {refusal.values['row']} is not UTF-8, and its encoding is not certain. Which code page is it?"
    )
    return Proposal(
        "encoding", Need.REQUIRED, question, [Choice(each, {"encoding": each}) for each in encodings], refusal
    )
