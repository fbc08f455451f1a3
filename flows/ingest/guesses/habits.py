"""Habits of sheets kept by hand: a cell written once for several rows, and the production day."""

from itertools import pairwise

import numpy as np

from ...tabular.clock import DAY_SECONDS, HOUR_SECONDS
from ..columns.profiles import SAMPLE_ROWS, Profile, Sample
from .draft import Draft
from .proposals import Choice, Need, Proposal, naming, shown

_LEAST_BLANK_SHARE = 0.2
_USUAL_DAY_STARTS = (7, 6, 8, 5, 9, 4)


def _first_rows(draft: Draft) -> Draft:
    """These habits show only in rows that follow each other."""
    if draft.sample.table.rows.height <= SAMPLE_ROWS:
        return draft
    return Draft(
        Sample.of(draft.sample.table, np.arange(SAMPLE_ROWS)), draft.columns, draft.source, draft.stated
    )


def propose_fill_down(draft: Draft) -> Proposal | None:
    if draft.is_stated("fill_down") or not draft.is_dated or draft.is_stated("asset"):
        return None
    lacks_asset = np.array(draft.assets) == ""
    lacks_date = ~np.any([np.isfinite(draft.instants(start)) for start in draft.columns.starts], axis=0)
    if (lacks_asset | lacks_date).sum() < max(2, _LEAST_BLANK_SHARE * draft.sample.size):
        return None
    draft = _first_rows(draft)
    date = draft.profiles(draft.columns.starts[0].date)[0]
    asset = next(iter(draft.field("asset")), None)
    has_blank_dates = _blank_rows(draft, date) >= max(3, _LEAST_BLANK_SHARE * draft.sample.size)
    fill = Choice("yes, a blank cell means the one above", {"fill_down": True})
    if has_blank_dates and _is_written_once(date):
        question = f"{shown(date)} is blank in many rows. Does a blank mean the one above?"
        return Proposal(
            "fill_down",
            Need.DOUBTFUL,
            question,
            [fill, Choice("no, set those rows aside", {"fill_down": False})],
        )
    if asset is None or _blank_rows(draft, asset) < max(2, _LEAST_BLANK_SHARE * draft.sample.size):
        return None
    keep = Choice("no, they are about no asset, so set them aside", naming(asset=[asset]))
    blank = draft.assets.count("")
    question = (
        f"{blank:,} of its {draft.sample.size:,} rows could not be used, as {shown(asset)} is blank. "
        "Does a blank mean the one above?"
    )
    if _is_written_once(asset) and _is_in_groups(draft, asset):
        return Proposal("fill_down", Need.DOUBTFUL, question, [fill, keep])
    return (
        Proposal("fill_down", Need.DOUBTFUL, question, [keep, fill])
        if blank * 2 > draft.sample.size
        else None
    )


def _blank_rows(draft: Draft, column: Profile) -> int:
    """Those that leave the column blank, and are not totals: they have a text or a time."""
    others = [
        each.index
        for each in draft.sample.own
        if each is not column and each.form in ("name", "text", "time", "date")
    ]
    said = draft.sample.joined(others)
    return sum(
        not cell and bool(rest) and "total" not in rest.lower()
        for cell, rest in zip(column.cells, said, strict=True)
    )


def _is_written_once(column: Profile) -> bool:
    """It starts filled, and seldom repeats the filled cell above."""
    filled = [cell for cell in column.cells if cell]
    repeats = sum(above == cell for above, cell in pairwise(filled))
    return bool(column.cells[0]) and repeats <= 0.1 * len(filled)


def _is_in_groups(draft: Draft, asset: Profile) -> bool:
    """Where each asset heads its own rows, the dates start anew with each."""
    is_head = np.array([bool(cell) for cell in asset.cells])
    starts = draft.starts.copy()
    for row in np.flatnonzero(np.isnan(starts[:-1]))[::-1]:
        starts[row] = starts[row + 1]  # a heading with no date of its own
    steps = np.diff(starts)
    forwards = np.sign(np.nanmedian(np.sign(steps[~is_head[1:]])))
    turns = (steps * forwards < 0)[is_head[1:]]
    return len(turns) > 0 and bool(turns.mean() >= 0.5)


def propose_day_starts(draft: Draft) -> Proposal | None:
    """Under one date, the rows run on past midnight."""
    if not draft.is_dated or draft.is_stated("day_starts") or draft.columns.starts[0].time is None:
        return None
    draft = _first_rows(draft)
    is_dated = np.isfinite(draft.starts)
    days = draft.starts[is_dated] // DAY_SECONDS
    hours = draft.starts[is_dated] % DAY_SECONDS / HOUR_SECONDS
    assets = np.array(draft.assets)[is_dated]
    is_same_day = days[1:] == days[:-1]
    # A sheet may list each machine's day in turn.
    if np.mean((assets[1:] == assets[:-1])[is_same_day] if is_same_day.any() else 0) > 0.5:
        is_same_day &= assets[1:] == assets[:-1]
    before = hours[:-1][is_same_day]
    after = hours[1:][is_same_day]
    for first_hour in _USUAL_DAY_STARTS:
        runs_on = ((before >= first_hour) & (after < first_hour)).sum()
        out_of_order = ((after - first_hour) % 24 < (before - first_hour) % 24).sum()
        past_midnight = ((before >= 12) & (after < min(first_hour, 5))).sum()
        if past_midnight >= 2 and out_of_order * 8 <= runs_on:
            question = (
                "Under one date, rows of the early morning follow those of the evening, as on a production day. "
                "When does the day start? (history.day_starts says it for all of a plant's logs.)"
            )
            ranked = sorted(_USUAL_DAY_STARTS[:3], key=lambda hour: hour != first_hour)
            times = dict.fromkeys(f"{hour:02}:00" for hour in (first_hour, *ranked, 0))
            return Proposal(
                "day_starts",
                Need.DOUBTFUL,
                question,
                [Choice(f"at {time}", {"day_starts": time}) for time in times],
            )
    return None
