"""Every policy at face value, from the one model that is shown, so that each figure can be checked by hand."""

from dataclasses import replace

import numpy as np
import polars as pl

from ...analytics.life.models import PerItem, Weibull
from ...analytics.numerics.arrays import BoolArray, pick, scatter, take
from ...analytics.policies import replacement
from ...analytics.policies.inspection import best_inspection
from ...analytics.policies.overhaul import best_overhaul
from ...analytics.policies.policy import Burden, Policy
from .batches import floats, holds, marks, with_arrays
from .decisions import Decisions
from .processes import process_model
from .routing import follows_process

_CURVE_CYCLES, _STEPS_PER_CYCLE = 3, 12


def policy_table(decisions: Decisions) -> pl.DataFrame:
    items, life, burdens = decisions.items, decisions.life, decisions.burdens
    by_life = {
        "run_to_failure": replacement.run_to_failure(life),
        "today": replacement.replace_at(life, floats(items["today_hours"])),
        "replace": _best_replacement(life, burdens.costs),
        "replace_for_downtime": _best_replacement(life, burdens.downtime),
        "reliability_floor": replacement.reliability_floor(life, floats(items["min_reliability"])),
        "find_failure": decisions.finding,
    }
    share = floats(items["detectable_from"])
    if len(
        ids := np.flatnonzero(
            np.isfinite(share + burdens.aim.inspection + burdens.aim.failure + life.mean_hours)
        )
    ):
        by_life["inspect"] = scatter(
            best_inspection(life.take(ids), take(burdens.aim, ids), share[ids]), ids, items.height
        )

    is_process = holds(
        items, follows_process() & pl.col("process_shape").is_not_null() & ~pl.col("is_passed_over")
    )
    process, rate = process_model(items), floats(items["process_rate"])
    overhaul, left_alone = best_overhaul(process, burdens.aim), Policy(np.inf + rate, 0 * rate, rate)
    by_process = {
        "run_to_failure": left_alone,
        "overhaul": pick(np.isinf(overhaul.interval_hours), left_alone, overhaul),
    }
    parts = [_rows(decisions, name, policy, np.True_) for name, policy in by_life.items()]
    parts += [_rows(decisions, name, policy, is_process) for name, policy in by_process.items()]
    if (is_chosen := is_process & marks(items["failure_model"] == "power-law")).any():
        # Studies often take the power law's time to first failure as a life; this is their figure.
        first_life = Weibull(*(np.where(is_chosen, each, np.nan) for each in (process.shape, process.scale)))
        parts.append(
            _rows(decisions, "replace", replacement.best_replacement(first_life, burdens.costs), is_chosen)
        )
    return pl.concat(parts).sort("item_id", maintain_order=True)


def _best_replacement(life: PerItem, burden: Burden) -> Policy:
    """Only a failure that takes more than a planned job needs a search."""
    planned, failure = np.broadcast_arrays(burden.planned, burden.failure)
    ids = np.flatnonzero(failure > planned)
    hours = np.where(np.isnan(planned + failure), np.nan, np.inf)
    hours[ids] = replacement.best_replacement(life.take(ids), take(burden, ids)).interval_hours
    return replacement.replace_at(life, hours)


def _rows(decisions: Decisions, name: str, policy: Policy, wanted: BoolArray | np.bool_) -> pl.DataFrame:
    burdens, items = decisions.burdens, decisions.items
    availability = (
        1 - floats(items["max_unavailability"])
        if name == "find_failure"
        else policy.availability(burdens.downtime)
    )
    return with_arrays(
        items.select("item_id", "asset", "component", policy=pl.lit(name)),
        interval_hours=policy.interval_hours,
        cost_rate=policy.rate(burdens.costs),
        availability=availability,
        failure_rate=policy.failure_rate,
    ).filter(~np.isnan(policy.interval_hours) & wanted)


def before_after(decisions: Decisions, detailed: pl.Series) -> pl.DataFrame:
    """Three cycles of the schedule, or else two mean lives. The `detailed` items also get the curves to expect."""
    items, life = decisions.items, decisions.life
    interval = np.where(
        marks(items["action"] == "inspect") | marks(items["hidden"]), np.nan, decisions.after.interval_hours
    )
    interval = np.nan_to_num(interval, nan=np.inf, posinf=np.inf)
    today = floats(items["today_hours"].fill_null(np.inf))
    cycle_hours = np.where(
        np.isfinite(interval), interval, life.mean_hours * 2 / _CURVE_CYCLES
    ) + 0 * life.quantile(0.5)
    steps = np.arange(_CURVE_CYCLES * _STEPS_PER_CYCLE + 1)[:, np.newaxis]
    hours = steps * np.where(np.isfinite(cycle_hours), cycle_hours, np.nan) / _STEPS_PER_CYCLE
    curves = replacement.before_after(life, interval, hours)
    before = replacement.before_after(life, today, hours).after if np.isfinite(today).any() else curves.before
    columns = {
        "reliability_before": before,
        "reliability_in_cycle": curves.in_cycle,
        "reliability_after": curves.after,
    }
    ids = detailed.to_numpy().astype(np.int64)
    knowledge, at = replace(decisions.knowledge, life=life).take(ids), hours[:, ids]
    in_cycle = np.where(np.isfinite(interval[ids]), at[steps[:, 0] % _STEPS_PER_CYCLE], at)
    expected = {
        "before": (today[ids], at),
        "in_cycle": (np.inf + at[0], in_cycle),
        "after": (interval[ids], at),
    }
    for name, arguments in expected.items():
        columns[f"expected_{name}"] = scatter(knowledge.no_failure(*arguments), ids, items.height)
    is_inspected = marks(items["action"] == "inspect")
    for kind in ("reliability", "expected") if is_inspected.any() else ():
        # No closed form: the failures that slip through come at their long-run rate.
        slipped = np.maximum(np.exp(-decisions.after.failure_rate * hours), columns[f"{kind}_before"])
        columns |= {
            f"{kind}_{name}": np.where(is_inspected, slipped, columns[f"{kind}_{name}"])
            for name in ("in_cycle", "after")
        }
    shown = np.isfinite(cycle_hours)
    return with_arrays(
        items.select("item_id", "asset", "component", is_unplanned=pl.col("today_hours").is_null())[
            np.repeat(np.flatnonzero(shown), len(steps))
        ],
        hours=hours[:, shown].T.ravel(),
        **{name: values[:, shown].T.ravel() for name, values in columns.items()},
    )


def interval_curves(decisions: Decisions, item_ids: pl.Series) -> pl.DataFrame:
    """The objective against the interval, as a share of today's, around the most promising change."""
    ids, proposal = item_ids.to_numpy().astype(np.int64), decisions.proposal
    curve = take(proposal.curve, ids)
    today = proposal.before.rate(decisions.burdens.aim)[ids]
    rows = with_arrays(
        decisions.items.select("asset", "component")[np.repeat(ids, len(curve.hours))],
        hours=curve.hours.T.ravel(),
        share=(curve.rate / today).T.ravel(),
    )
    return rows.drop_nulls(["hours", "share"])
