"""What names the asset: a column, several together, a title, or the name of a sheet or of the file."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ...errors import refuse
from ...tabular.dates import month_in
from ..columns.profiles import Profile, determines
from ..vocabulary.clues import deciding_clue
from .asset_scores import (
    ABOUT_AN_ASSET,
    LEAST_SCORE,
    NAMED_SCORE,
    holds_no_names,
    is_plainly_assets,
    is_swapped_with,
    looks_like_assets,
    ranked_as_assets,
    score_of_cells,
)
from .draft import Draft, is_nameless
from .proposals import Choice, Need, Proposal, naming, shown

_SHEET_OF_NO_ASSET = re.compile(
    r"(?i)(sheet|tabelle|hoja|planilha|plan|feuil|foglio|blad|data|page|week|wk|kw|q|w)\W*\d*|[\d\W]+"
)
_LOCAL_NAME = re.compile(r"\D+|\d{1,4}|\D+ #?\d")  # Filler, 3, Pump 1
_LOCAL_CODE = re.compile(r"\D+0?\d\d?")  # INV-01
_LEAST_GROUPED_ROWS = 20
_MOST_CHOICES = 6
_SPARE_FIELDS = ("asset", "location", "class", "component", "description", "failure_mode", "cause")


def propose_asset(draft: Draft) -> Proposal | None:
    if draft.is_stated("asset") or draft.is_stated("location"):
        return None
    known = draft.field("asset") or draft.field("location")
    if not known:
        return _without_known_asset(draft)
    if len(known) > 1:
        return None
    if (doubt := _doubt(draft, known[0])) is None:
        return _in_groups(draft, known[0]) or _with_number(draft, known[0])
    seen, rivals = doubt
    choices = [_choice(draft, rival) for rival in rivals[:4]] or _outside_choices(draft)
    keep = Choice(shown(*known), naming(asset=known))
    return Proposal(
        "asset", Need.DOUBTFUL, f"{shown(*known)} {seen}. Which column names the asset?", [*choices, keep]
    )


def propose_location(draft: Draft) -> Proposal | None:
    """Where the asset is blank, a column under an unknown header has a code."""
    blank = [row for row, asset in enumerate(draft.assets) if not asset and np.isfinite(draft.starts[row])]
    if (
        draft.field("location")
        or draft.is_stated("asset")
        or draft.is_stated("location")
        or len(blank) < 0.1 * draft.sample.size
    ):
        return None
    for column in filter(is_nameless, draft.unused()):
        is_place = (
            column.form == "name" and column.share(lambda cell: re.search(r"\d|[A-Z]-[A-Z]", cell)) > 0.7
        )
        if is_place and all(column.cells[row] for row in blank):
            question = f"Some rows name no asset. Does {shown(column)} say where it stands?"
            choices = [Choice("yes", naming(location=[column])), Choice("no", naming(location=[]))]
            return Proposal("location", Need.DOUBTFUL, question, choices)
    return None


def _without_known_asset(draft: Draft) -> Proposal:
    ranked = _finer_first(draft, ranked_as_assets(draft, draft.unused(*_SPARE_FIELDS)))
    named = [_choice(draft, column) for score, column in ranked if score >= NAMED_SCORE]
    likely = [_choice(draft, column) for score, column in ranked if LEAST_SCORE <= score < NAMED_SCORE]
    *outside, whole_file = _outside_choices(draft)
    choices = [*named, *outside, *likely][:_MOST_CHOICES]
    # One title, or one column of codes, and nothing else that could be the asset.
    if len(choices) == 1 and draft.sample.size >= 3:
        is_certain = outside[0].keys["asset"] == "{title}" if outside else _is_certain(draft, ranked[0][1])
        if is_certain:
            return Proposal("asset", Need.CERTAIN, "No header names the asset.", choices)
    question = "By its header, no column is recognised as the asset. What names it?"
    refusal = refuse("no_asset_column", headers=", ".join(draft.sample.table.headers))
    unlikely = [
        column for score, column in ranked if score < LEAST_SCORE and column.form in ("name", "number")
    ]
    others = [
        _choice(draft, column) for column in unlikely[:_MOST_CHOICES] if 1 < column.distinct < column.filled
    ]
    return Proposal("asset", Need.REQUIRED, question, [*choices, whole_file, *others], refusal)


def _finer_first(draft: Draft, ranked: list[tuple[float, Profile]]) -> list[tuple[float, Profile]]:
    """ "Machine" may hold kinds of machine, which a column of numbers tells apart."""
    for score, column in ranked[1:]:
        if score >= LEAST_SCORE and _may_number_assets(draft, column) and _tells_apart(column, ranked[0][1]):
            return [(ranked[0][0], column), *(each for each in ranked if each[1] is not column)]
    return ranked


def _is_certain(draft: Draft, column: Profile) -> bool:
    has_other_name = not is_nameless(column) and "asset" not in column.clues
    return is_plainly_assets(draft, column) and not has_other_name and _group_of(draft, column) is None


def _outside_choices(draft: Draft) -> list[Choice]:
    """The title and the sheets' names where they look like assets, and last the file's name."""
    title = draft.added("{title}")
    sheet = draft.added("{sheet}")
    choices = []
    if title.filled_share > 0.9:
        choices.append(Choice(f"the title ({title.examples()})", {"asset": "{title}"}))
    is_period = sheet.share(month_in) > 0.5 or draft.added("{year}").distinct == sheet.distinct > 1
    is_named = (
        sheet.share(lambda name: not _SHEET_OF_NO_ASSET.fullmatch(name) and not deciding_clue(name)) > 0.7
    )
    is_like_asset = sheet.distinct > 1 or sheet.share_with("machine") > 0.5
    if is_named and is_like_asset and not is_period and not (choices and title.distinct >= sheet.distinct):
        choices.insert(0, Choice(f"the sheet's name ({sheet.examples()})", {"asset": "{sheet}"}))
    # Next month's file has another name, so the name is written out without its numbers.
    name = draft.added("{file}").examples()
    whole = re.sub(r"[-_ .]*(19|20)\d\d([-_ .]?\d\d){0,2}(?!\d)", "", name).strip("-_ ") or name
    return [*choices, Choice(f'the whole file is about one asset, "{whole}"', {"asset": whole})]


def _doubt(draft: Draft, known: Profile) -> tuple[str, list[Profile]] | None:
    """Why the cells belie the header, and the columns that could be the asset instead."""
    spare = [
        column for column in draft.unused("location", "class") if column is not known and column.distinct > 1
    ]
    rivals = [column for score, column in ranked_as_assets(draft, spare) if score >= NAMED_SCORE]
    named = [column for column in rivals if "asset" in column.clues and not column.clues & ABOUT_AN_ASSET]
    unnamed = [column for column in spare if is_nameless(column) and is_plainly_assets(draft, column)]
    if holds_no_names(known):
        better = rivals or _by_cells_alone(draft, known)
        if better or known.form in ("date", "time"):
            return ("holds lists" if known.form == "list" else "does not hold names of assets"), better
    if known.distinct == 1 and known.filled >= 5:
        is_placeholder = not re.search(r"[^\W\d]", known.examples())
        if varied := rivals + unnamed if is_placeholder else list(filter(looks_like_assets, named)):
            return "never varies", varied
    full = [column for column in named if column.filled_share > 0.9]
    if full and known.filled_share < 0.5 and not draft.field("location"):
        return "is mostly blank", full
    within = [column for column in named if column.filled_share > 0.5] + unnamed
    if within and not draft.field("asset"):
        return "is only a place", within
    numbered = [column for column in spare if _may_number_assets(draft, column)]
    if finer := [column for column in dict.fromkeys(named + numbered) if _tells_apart(column, known)]:
        return "may be a kind of asset, or a group", finer
    if swapped := [column for column in draft.sample.own if is_swapped_with(draft, known, column)]:
        return "does not look like assets", swapped
    return None


def _by_cells_alone(draft: Draft, known: Profile) -> list[Profile]:
    scored = [(score_of_cells(draft, column), column) for column in draft.sample.own if column is not known]
    return [column for score, column in sorted(scored, key=lambda pair: -pair[0]) if score >= LEAST_SCORE]


def _tells_apart(finer: Profile, coarse: Profile) -> bool:
    """As serial numbers do under the name "Infusion pump". A name with a number is one asset already."""
    is_generic = coarse.share(lambda cell: re.search(r"\d", cell)) < 0.5
    is_finer = finer.distinct >= 1.25 * coarse.distinct and finer.filled_share > 0.8
    return (
        is_generic
        and is_finer
        and coarse.distinct > 1
        and "text" not in finer.clues
        and determines(finer.cells, coarse.cells)
    )


def _in_groups(draft: Draft, known: Profile) -> Proposal | None:
    """Machine 1 of each line, or the Filler of each, is a machine of its own."""
    group = _group_of(draft, known)
    if group is None or draft.sample.size < _LEAST_GROUPED_ROWS:
        return None
    question = (
        f"The same names in {shown(known)} stand under several of {shown(group)}. Are they different assets?"
    )
    choices = [
        Choice(f'yes, the asset is "{group.label}" with "{known.label}"', naming(asset=[group, known])),
        Choice(f'no, the asset is "{known.label}"', naming(asset=[known])),
    ]
    return Proposal("asset", Need.DOUBTFUL, question, choices)


def _group_of(draft: Draft, column: Profile) -> Profile | None:
    """The column within whose values these names start anew."""
    starts_low = column.form != "number" or bool((column.numbers <= 2).any())
    if not starts_low or column.distinct < 2:
        return None
    if column.share(_LOCAL_NAME.fullmatch) > 0.8:
        holder = "group"
    elif column.share(_LOCAL_CODE.fullmatch) > 0.8:
        holder = "site"  # a code may move from line to line, but seldom from site to site
    else:
        return None
    groups = [
        other for other in draft.unused("location", "class") if holder in other.clues and _may_be_group(other)
    ]
    shared = [
        group
        for group in groups
        if group is not column and _share_in_several(column.cells, group.cells) >= 0.3
    ]
    return max(shared, key=lambda group: group.distinct, default=None)


def _may_be_group(column: Profile) -> bool:
    # "System" beside the machine's name is a part of it, such as its hydraulics.
    is_of_parts = column.share_with("trade", "part") >= 0.3 or bool(
        column.clues & {"kind", "fault", "person"}
    )
    return column.distinct > 1 and column.filled_share > 0.9 and not is_of_parts


def _may_number_assets(draft: Draft, column: Profile) -> bool:
    """Under a header such as "Control No", values that recur and do not count the rows."""
    is_serial = is_nameless(column) and column.share(lambda cell: re.fullmatch(r"\S*\d{4,}\S*", cell)) > 0.9
    is_bare_number = is_serial or (column.clues == {"identifier"} and "cod" not in column.label.lower())
    if not is_bare_number or column.distinct > 0.7 * column.filled or column.filled_share < 0.8:
        return False
    return column.form == "name" or is_serial or bool(np.mean(np.diff(column.numbers) == 1) < 0.6)


def _with_number(draft: Draft, known: Profile) -> Proposal | None:
    """ "Forklift" in one column, and its number in the next."""
    beside = [
        column for column in draft.unused() if column.index == known.index + 1 and column.form == "number"
    ]
    if (
        not beside
        or draft.sample.size < _LEAST_GROUPED_ROWS
        or known.share(lambda cell: re.search(r"\d", cell)) > 0.5
    ):
        return None
    [number] = beside
    if not _may_number_assets(draft, number) or number.distinct < 2 or determines(known.cells, number.cells):
        return None
    choices = [Choice("yes", naming(asset=[known, number])), Choice("no", naming(asset=[known]))]
    return Proposal(
        "asset", Need.DOUBTFUL, f"Does {shown(number)} number the assets in {shown(known)}?", choices
    )


def _share_in_several(names: Sequence[str], groups: Sequence[str]) -> float:
    places = defaultdict(set)
    for name, group in zip(names, groups, strict=True):
        if name and group:
            places[name].add(group)
    return sum(len(places[name]) > 1 for name in names) / len(names)


def _choice(draft: Draft, column: Profile) -> Choice:
    group = _group_of(draft, column)
    columns = [group, column] if group else [column]
    return Choice(shown(*columns), naming(asset=columns))
