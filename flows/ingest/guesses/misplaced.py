"""Headers that stand over each other's columns. Each header expects a form of cells, and the cells may belie it."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import combinations

from ...tabular.numbers import unit_in
from ..columns import headers
from ..columns.profiles import Profile
from ..columns.recognition import Columns, recognise
from ..vocabulary import orders
from ..vocabulary.clues import cell_clues
from .draft import Draft
from .proposals import Choice, Keys, Need, Proposal, naming, shown

# How well cells suit a header.
_SUITS = 1
_MAY_SUIT = 0
_BELIES = -1
_MOMENT_FORMS = ("date", "time", "day", "month")
_CLOCK = re.compile(r"\d\d?[.:][0-5]\d")
_NUMBERED_NAME = re.compile(r"\D+\d{1,3}")


def propose_swap(draft: Draft) -> Proposal | None:
    if draft.stated.columns or draft.stated.asset:
        return None
    columns = [column for column in draft.sample.own if column.filled and _expectations(column.label)]
    belied = [column for column in columns if _fit(column.label, column) == _BELIES]
    pairs = [pair for pair in combinations(columns, 2) if any(column in belied for column in pair)]
    gains = [(gain, pair) for pair in pairs if (gain := _gain(*pair)) >= 2]
    if gains:
        return _proposal(draft, *max(gains, key=lambda each: each[0])[1], is_likely=True)
    return _asset_and_component(draft)


def _gain(first: Profile, second: Profile) -> int:
    """How much better the two headers suit the other's cells; 0 unless both do."""
    swapped = (_fit(first.label, second), _fit(second.label, first))
    as_they_stand = (_fit(first.label, first), _fit(second.label, second))
    return sum(swapped) - sum(as_they_stand) if min(swapped) >= _MAY_SUIT >= max(as_they_stand) else 0


def _asset_and_component(draft: Draft) -> Proposal | None:
    """Both hold names, so only the words tell: machines under "Component", and parts under "Machine"."""
    if len(draft.field("asset")) != 1 or len(draft.field("component")) != 1:
        return None
    [asset] = draft.field("asset")
    [component] = draft.field("component")
    if asset.share(lambda cell: re.search(r"\d", cell) or "machine" in cell_clues(cell)) > 0.3:
        return None
    if component.share_with("part") > 0.3:
        return None
    names_machines = component.share_with("machine") >= 0.5
    is_numbered = component.share(_NUMBERED_NAME.fullmatch) > 0.9
    if not names_machines and not is_numbered:
        return None
    return _proposal(draft, asset, component, is_likely=asset.share_with("part") >= 0.3)


def _proposal(draft: Draft, first: Profile, second: Profile, is_likely: bool) -> Proposal:
    table = draft.sample.table
    names = list(table.headers)
    names[first.index] = second.label
    names[second.index] = first.label
    swapped = recognise(replace(table, headers=tuple(names)), draft.source)
    keys = _as_settings(draft, swapped)
    for index in swapped.fields.get("downtime_hours", []):
        if unit := unit_in(names[index]):
            keys = {**keys, "duration_unit": unit}
    choices = [
        Choice("yes, read each under the other's header", keys),
        Choice("no", _as_settings(draft, draft.columns)),
    ]
    question = (
        f"The cells of {shown(first)} and {shown(second)} suit each other's header. Are the headers swapped?"
    )
    return Proposal("columns", Need.DOUBTFUL, question, choices if is_likely else choices[::-1])


def _as_settings(draft: Draft, columns: Columns) -> Keys:
    """With the fields switched off that only the reading by headers has."""
    positions: dict[str, list[int]] = {field: [] for field in draft.columns.positions} | columns.positions
    return naming(
        **{field: draft.profiles(each) for field, each in positions.items() if field != "duration_unit"}
    )


def _fit(header: str, column: Profile) -> int:
    """A header may have several meanings, and the best counts."""
    return max(test(column) for test in _expectations(header))


def _expectations(header: str) -> list[Callable[[Profile], int]]:
    if re.search("[$€£]", header):
        return [_as_amount]
    tests = [_TESTS.get(field, _as_anything) for field in headers.fields_of(header)]
    if headers.moments_among([header])[0]:
        tests.append(_as_moment)
    if header.lower() in ("censored", "suspended", "observed"):
        tests.append(_as_flag)
    return tests


def _holds_statuses(column: Profile) -> bool:
    return (
        column.form == "name"
        and column.distinct <= 10
        and orders.holds_statuses(column.series.filter(column.series != ""))
    )


def _holds_amounts(column: Profile) -> bool:
    return column.form == "number" and column.share(lambda cell: re.search(r"\d[.,]\d\d?$", cell)) > 0.5


def _as_anything(_: Profile) -> int:
    return _MAY_SUIT


def _as_moment(column: Profile) -> int:
    if column.form in _MOMENT_FORMS or column.share(_CLOCK.fullmatch) > 0.9:
        return _SUITS
    return _MAY_SUIT if column.share(lambda cell: re.match(r"\d", cell)) > 0.5 else _BELIES


def _counts_on(column: Profile) -> bool:
    """As the numbers of orders do."""
    if column.share(str.isdigit) < 1 or not 3 <= column.distinct == column.filled:
        return False
    values = list(map(int, filter(str.isdecimal, column.counts)))
    return bool(values) and 2 * len(values) >= max(values) - min(values) and min(values) > 100


def _as_amount(column: Profile) -> int:
    if column.form in ("date", "time") or _counts_on(column):
        return _BELIES
    if column.form == "number" and column.share(_CLOCK.fullmatch) < 0.9:
        return _SUITS
    return (
        _MAY_SUIT
        if column.share(lambda cell: re.match(r"(?i)\W*(rp|rm|r\$|usd|eur|idr)?\W*\d|inf", cell)) > 0.5
        else _BELIES
    )


def _as_duration(column: Profile) -> int:
    return _MAY_SUIT if column.form == "time" else _as_amount(column)


def _as_name(column: Profile) -> int:
    is_yes_or_no = column.form == "flag" and column.share(lambda cell: len(cell) > 1) == 1
    if column.form in ("date", "time") or is_yes_or_no or _holds_statuses(column) or _holds_amounts(column):
        return _BELIES
    tells_events = column.share_with("fault", "replacement") > 0.3 and column.distinct > 1
    if tells_events or column.share(_CLOCK.fullmatch) > 0.9:
        return _BELIES
    is_serials = (
        column.form == "number" and len(set(map(len, column.counts))) == 1 and column.filled_share > 0.9
    )
    return _SUITS if column.form == "name" or (is_serials and not _counts_on(column)) else _MAY_SUIT


def _as_type(column: Profile) -> int:
    if column.form in ("date", "time") or _holds_amounts(column):
        return _BELIES
    return _SUITS if column.form == "name" and column.share_with("unplanned", "planned") > 0.5 else _MAY_SUIT


def _as_status(column: Profile) -> int:
    if _holds_statuses(column):
        return _SUITS
    return _BELIES if column.form in ("date", "time") or _holds_amounts(column) else _MAY_SUIT


def _as_text(column: Profile) -> int:
    if column.form in ("date", "time", "number") or _holds_statuses(column):
        return _BELIES
    is_told = column.form == "text" or column.share_with("fault", "replacement") > 0.3
    return _SUITS if is_told else _MAY_SUIT


def _as_order(column: Profile) -> int:
    if column.share_with("machine") > 0.7:
        return _BELIES
    return _SUITS if _counts_on(column) else _MAY_SUIT


def _as_flag(column: Profile) -> int:
    return _SUITS if column.form == "flag" else _MAY_SUIT


_TESTS: dict[str, Callable[[Profile], int]] = {
    **dict.fromkeys(("asset", "location", "component"), _as_name),
    **dict.fromkeys(("downtime_hours", "age_hours", "time_to_failure_hours"), _as_duration),
    **dict.fromkeys(("entry_hours", "last_working_hours"), _as_duration),
    **dict.fromkeys(("cost", "cost_part", "meter"), _as_amount),
    **dict.fromkeys(("description", "failure_mode", "cause"), _as_text),
    "order_id": _as_order,
    "kind": _as_type,
    "status": _as_status,
    "breakdown": _as_flag,
}
