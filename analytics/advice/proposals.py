"""A change to an item's maintenance, with what it is expected to bring and how sure that is."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..modelling.knowledge import Appraisal
from ..numerics.arrays import BoolArray, FloatArray, TextArray, divide
from ..plant.records import is_known
from ..policies.intervals import Curve, Span
from ..policies.policy import Policy
from ..posterior.drawn_life import DRAWS
from .actions import Action
from .situation import MIN_SAVING, Situation

_SAVING_RANGE = (0.05, 0.95)
# A true life lies between two forms, whose savings are about ten points apart. So each draw gets an error.
_FORM_ERROR = 0.03  # its standard deviation
# Steps of the golden ratio cover 0 to 1 evenly, and give neighbouring draws unlike errors, without random numbers.
_GOLDEN_STEP = (np.sqrt(5) - 1) / 2
_ERROR_QUANTILES = (np.arange(DRAWS) * _GOLDEN_STEP + 0.5 / DRAWS) % 1
_DRAW_ERRORS = _FORM_ERROR * special.ndtri(_ERROR_QUANTILES)[:, np.newaxis]
_MOST_SAVING = 0.99
# Advice that was given stays until it falls this far short, so that it does not flip on one more failure.
_HELD_SAVING = 0.025
_HELD_CONFIDENCE = 0.15


@dataclass(frozen=True)
class Proposal:
    """Where it is not sound, this is the most promising change, and the item should go on as it is."""

    action: TextArray  # empty where there is nothing to propose
    reason: TextArray  # a code of the catalogue's `[reasons]`
    is_sound: BoolArray
    before: Policy  # today's practice
    after: Policy
    chance: FloatArray  # that it beats today's practice; NaN for a model that was given
    saving: FloatArray  # as a share of today's burden, and its range
    saving_low: FloatArray
    saving_high: FloatArray
    amount_low: FloatArray  # the range of the amount saved, as shares of the burden that is expected today
    amount_high: FloatArray
    span: Span
    curve: Curve  # of the burden against this policy's interval


def _long_run_availability(situation: Situation, policy: Policy) -> FloatArray:
    return policy.availability(situation.costs.downtime)


@dataclass(frozen=True)
class Candidate:
    """The one definition of a policy. `catalogue.py` lists them."""

    name: str  # in the table `policies`, and in the catalogue's `[policies]`
    at_face_value: Callable[
        [Situation], Policy
    ]  # by the one model shown; its interval is NaN where it has none
    action: Action | None = None  # what the advice calls it
    propose: Callable[[Situation], Proposal | None] | None = None  # None if no item can have it
    margin: float = 0.0  # another policy must be cheaper by this share to be preferred
    availability: Callable[[Situation, Policy], FloatArray] = _long_run_availability


def judge(
    situation: Situation,
    action: Action,
    reason: str,
    before: Appraisal,
    after: Appraisal,
    span: Span,
    curve: Curve,
) -> Proposal:
    """A change is sound if it is expected to save enough, and is likely enough to gain at all."""
    burden = situation.burden
    saving = 1 - divide(after.expected.rate(burden), before.expected.rate(burden))
    chance = after.chance_of_gain(before, burden)
    is_held = situation.limits.previous_action == action.name
    # No finite number of draws reaches certainty.
    confidence = min(situation.min_confidence, DRAWS / (DRAWS + 1))
    is_enough = saving >= np.where(is_held, _HELD_SAVING, MIN_SAVING)
    is_doubtful = chance < np.where(is_held, confidence - _HELD_CONFIDENCE, confidence)

    drawn_before = before.draws.rate(burden)
    drawn_gain = drawn_before - after.draws.rate(burden)
    saving_low, saving_high = _range(divide(drawn_gain, drawn_before), saving, most=_MOST_SAVING)
    amount_low, amount_high = _range(divide(drawn_gain, drawn_before.mean(axis=0)), saving, most=np.inf)
    return Proposal(
        action=np.where(is_known(after.expected.failure_rate), action.name, ""),
        reason=np.full(situation.count, reason),
        is_sound=is_enough & ~is_doubtful,
        before=before.expected,
        after=after.expected,
        chance=chance,
        saving=saving,
        saving_low=saving_low,
        saving_high=saving_high,
        amount_low=amount_low,
        amount_high=amount_high,
        span=span,
        curve=curve,
    )


def _range(draws: FloatArray, expected: FloatArray, most: float) -> tuple[FloatArray, FloatArray]:
    """The 90% range of the draws. It ends at `most`, but always holds the expected value."""
    with_errors = np.sort(draws, axis=0) + _DRAW_ERRORS
    places = [int(DRAWS * share) for share in _SAVING_RANGE]
    low, high = np.sort(with_errors, axis=0)[places]
    high = np.minimum(high, most)
    return np.minimum(low, expected), np.maximum(high, expected)
