"""Which column holds the downtime, and in what unit."""

import re

import numpy as np

from ...errors import RefusedError
from ...tabular.numbers import HOURS_PER, LIFE_HOURS_PER, unit_in
from ..columns import headers
from ..columns.profiles import Floats, Profile, determines, share_of
from .draft import Draft, is_nameless
from .proposals import Choice, Need, Proposal, naming, shown

_SPELLED = re.compile(
    r"(?i)(\d[\d.,]* ?(d|days?|h|hrs?|hours?|jam|m|mins?|minutes?|menit|s)\b[ ,]*)+([\d:.]+)?"
)
_OTHER_MEASURES = {"no_downtime", "planned", "cost", "identifier", "order", "other", "person"}


def matches_clock(column: Profile, clock_hours: Floats) -> str | None:
    """The unit in which a column says what the clock says, if it does in most rows."""
    if column.form not in ("number", "time"):
        return None
    is_known = (column.numbers > 0) & (clock_hours > 0)
    for unit, hours in HOURS_PER.items():
        agrees = np.abs(column.numbers * hours - clock_hours) <= np.maximum(0.1 * clock_hours, 1 / 60)
        if is_known.sum() >= 2 and share_of(agrees, is_known) >= 0.7:
            return unit
    return None


def propose_downtime(draft: Draft) -> Proposal | None:
    """A promising column of durations is unused, and no end gives the downtime instead."""
    if not draft.is_dated or draft.field("downtime_hours") or draft.is_stated("downtime_hours"):
        return None
    ends = draft.columns.ends
    has_clock = bool(ends) and draft.is_timed(ends[0]) and draft.is_timed(draft.columns.starts[0])
    if has_clock and draft.is_stated("ended_at"):
        return None
    scored = sorted(
        ((_promise(draft, column), column.index) for column in draft.unused()), key=lambda pair: -pair[0]
    )
    # Beside a clock, only a column that says "downtime" and its unit is worth a question.
    least = 3 if has_clock else 0.1
    columns = draft.profiles([index for promise, index in scored if promise >= least])
    if not columns or (has_clock and any(matches_clock(column, draft.clock_hours) for column in columns)):
        return None
    choices = [
        Choice(shown(column), naming(downtime_hours=[column]) | _unit_keys(draft, column))
        for column in columns[:4]
    ]
    none = Choice("none of them", naming(downtime_hours=[]))
    # Plain "hours" on a work order are usually those of the people.
    is_labour = scored[0][0] < 1 and bool(draft.field("order_id")) and "hours" in columns[0].clues
    question = (
        f"{shown(columns[0])} is not used, and may be a duration. "
        "Which column says how long the asset was down?"
    )
    need = Need.MINOR if is_labour else Need.DOUBTFUL
    return Proposal("downtime", need, question, [none, *choices] if is_labour else [*choices, none])


def _promise(draft: Draft, column: Profile) -> float:
    """From 3 for a header that says downtime and its unit, down to 0 for what cannot be."""
    is_spelled = column.form in ("name", "text") and column.share(_SPELLED.fullmatch) > 0.7
    if not is_spelled and column.form not in ("number", "time"):
        return 0
    clues = column.clues
    is_barred = (
        "downtime_hours" in headers.fields_of(column.label)
        and not headers.fields_among(draft.sample.table.headers)[column.index]
    )
    if clues & _OTHER_MEASURES or is_barred or "%" in column.label or not (column.numbers > 0).any():
        return 0
    has_unit = bool(clues & set(HOURS_PER)) or is_spelled
    if column.form == "time" and np.nanmedian(column.numbers) > 6:
        return 0  # times of day
    if "downtime" in clues:
        return 3 if has_unit or "duration" in clues else 2
    if "duration" in clues or (has_unit and "fault" in clues):
        return 1.5
    if has_unit:
        return 1 if "minutes" in clues or is_spelled else 0.5
    return (
        _promise_of_cells(draft, column)
        if is_nameless(column) and (draft.is_foreign or column.form == "time")
        else 0
    )


def _promise_of_cells(draft: Draft, column: Profile) -> float:
    """Durations are mostly short with a few long ones, and neither count up nor belong to the asset."""
    values = column.numbers[np.isfinite(column.numbers)]
    counts_up = (np.diff(values) > 0).mean() > 0.9 if len(values) > 2 else False
    if (
        counts_up
        or column.distinct < min(5, column.filled)
        or np.median(values) > 600
        or determines(draft.assets, column.cells)
    ):
        return 0
    has_cents = column.share(lambda cell: re.search(r"\d\d[.,]\d\d$", cell)) > 0.5
    if has_cents and np.median(values) > 48:
        return 0  # money
    return (0.2 if has_cents else 0.4) + 0.1 * bool(values.mean() > np.median(values))


def _unit_keys(draft: Draft, column: Profile) -> dict[str, str]:
    """The unit of a header in a language that only the clues know."""
    units = [unit for unit in HOURS_PER if unit in column.clues]
    is_settled = draft.is_stated("duration_unit") or unit_in(column.label)
    return {"duration_unit": units[0]} if len(units) == 1 and not is_settled else {}


def propose_unit(draft: Draft, refusal: RefusedError) -> Proposal | None:
    """For bare numbers whose unit nothing names. None if they stand in another table than the draft's."""
    if (index := draft.sample.table.find(refusal.values["column"])) is None:
        return None
    column = draft.sample.columns[index]
    values = column.numbers[column.numbers > 0]
    usual = float(np.median(values)) if len(values) else 1.0
    if column in draft.field("downtime_hours"):
        units = sorted(HOURS_PER, key=lambda unit: unit != _likeliest_unit(draft, column, usual))
    else:
        units = ["hours", *(unit for unit, hours in LIFE_HOURS_PER.items() if hours > 1)]
    choices = [
        Choice(f"{unit} (the usual value is {usual:g} {unit})", {"duration_unit": unit}) for unit in units
    ]
    question = (
        "Nothing settles it: "
        f'the column "{column.label}" does not say in what unit "{refusal.values["value"]}" is.'
    )
    return Proposal("duration_unit", Need.REQUIRED, question, choices, refusal)


def _likeliest_unit(draft: Draft, column: Profile, usual: float) -> str:
    if named := [unit for unit in HOURS_PER if unit in column.clues]:
        return named[0]
    # Even dates without times show the unit of stops that last for days.
    is_long = (draft.clock_hours >= 48) & (column.numbers > 0)
    if is_long.sum() >= 3:
        ratio = np.median(draft.clock_hours[is_long] / column.numbers[is_long])
        if unit := next((unit for unit, hours in HOURS_PER.items() if 0.7 < ratio / hours < 1.4), None):
            return unit
    is_whole = bool((column.numbers[column.numbers > 0] % 1 == 0).all())
    if usual > 1500:
        return "seconds"
    if usual >= (10 if is_whole else 30):
        return "minutes"
    return "days" if usual < 0.15 else "hours"
