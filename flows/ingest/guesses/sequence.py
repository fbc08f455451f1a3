"""The guesses, in order. Each sees the columns as the earlier ones left them."""

from collections.abc import Callable, Sequence

from . import (
    assets,
    details,
    durations,
    ends,
    habits,
    kinds,
    lives,
    markers,
    misplaced,
    starts,
    untyped,
    wording,
)
from .draft import Draft
from .proposals import Proposal

GUESSES: Sequence[Callable[[Draft], Proposal | None]] = (
    misplaced.propose_swap,
    # When
    starts.propose_for_open_work,
    starts.propose_no_deadline,
    starts.propose_start,
    lives.propose_life,
    ends.propose_end,
    # Where, and for how long
    assets.propose_asset,
    assets.propose_location,
    untyped.propose_loss_columns,
    durations.propose_downtime,
    habits.propose_fill_down,
    habits.propose_day_starts,
    # What kind of row, for which the texts are evidence
    details.propose_description,
    details.propose_cause,
    lives.propose_survivors,
    markers.propose_cancelled,
    markers.propose_no_flag,
    kinds.propose_kinds,
    markers.propose_by_plan,
    markers.propose_by_order_letters,
    wording.propose_kind_words,
    untyped.propose_needs_downtime,
    untyped.propose_file_kind,
    # The rest
    details.propose_component,
    details.propose_class,
    details.propose_no_meter,
    details.propose_cost,
)
