"""Each plot shows one item. It gives a matplotlib figure, which a notebook shows and `savefig` writes to a file."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import ArrayLike

from ..life.bounds import Bounds, Interval
from ..life.distribution import LifeModel
from ..life.families import weibull
from ..life.fitted import Fitted
from ..life.fitting import Fit
from ..life.ranks import kaplan_meier, plot_points
from ..life.samples import Samples, Times, checked
from ..life.selection import Choice
from ..numerics.arrays import FloatArray, IntArray, one_of, take
from ..policies.calendar import best_calendar_replacement, replace_by_calendar
from ..policies.overhaul import best_overhaul, overhaul_at
from ..policies.policy import Burden, Policy
from ..policies.replacement import best_replacement, replace_at, run_to_failure
from ..repairable.mean_cumulative import MeanCumulative
from ..repairable.processes import Process

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_POINTS = 200
_STEPS = np.linspace(0.0, 1.0, _POINTS + 1)[1:, np.newaxis]
_PAPER_SHARES = np.array([1e-4, 0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999])
_LEAST_TICK_GAP = 0.05  # as a share of the axis
_DATA_COLOUR = "#1f5f8b"
_MODEL_COLOUR = "#c2571a"
_TIMINGS = {
    "age": (replace_at, best_replacement, "Age at replacement"),
    "calendar": (replace_by_calendar, best_calendar_replacement, "Interval between replacements"),
}


@dataclass(frozen=True)
class _Shown:
    """One item of a fit, of a model, or of lives alone."""

    title: str
    model: LifeModel | None = None
    bounds: Bounds | None = None
    lives: Samples | None = None
    fit: Fit | None = None  # where the model is of one family

    @property
    def ages(self) -> FloatArray:
        """A column of ages, through the lives or else through the model."""
        if self.lives is not None and len(self.lives.hours):
            return np.asarray(_STEPS * 1.05 * self.lives.hours.max())
        assert self.model is not None
        return np.asarray(_STEPS * self.model.age_at(np.log1p(-0.99 * self.model.unreliability(np.inf))))


def probability_plot(
    fitted: Fitted, item: int | str = 0, level: float = 0.9, ax: "Axes | None" = None
) -> "Figure":
    """The failures and the model on its family's paper. A model made of Weibulls is drawn on the Weibull's."""
    shown = _one_item(fitted, item, level)
    if shown.lives is None or shown.model is None:
        raise ValueError('A probability plot needs a fit, such as fit(lives, "weibull")')
    ax = _axes(ax)
    family = weibull.FAMILY if shown.fit is None else shown.fit.family
    points = plot_points(shown.lives, "benard" if shown.fit is None else shown.fit.plotting_positions)
    if not len(points.share):
        raise ValueError("A probability plot needs a failure. Try survival_plot")

    def height(share: ArrayLike) -> FloatArray:
        shares = np.clip(np.ravel(share), 1e-12, 1 - 1e-12)
        return family.paper(cast(Any, shown.model), points.failures.hours, shares)[1]

    location = cast(Any, shown.model).parameters.get("location", 0.0) if family.has_log_paper else 0.0
    since = points.failures.hours - location
    ages = location + np.geomspace(since.min() / 1.5, since.max() * 1.5, _POINTS)[:, np.newaxis]
    ax.plot(since, height(points.share), "o", color=_DATA_COLOUR, markersize=4, label="Failures")
    ax.plot(ages - location, height(shown.model.unreliability(ages)), color=_MODEL_COLOUR, label="Model")
    if shown.bounds is not None:
        lower, upper = shown.bounds.reliability(ages)
        _band(ax, ages - location, Interval(height(1 - upper), height(1 - lower)), level, _MODEL_COLOUR)

    bottom, top = height([points.share.min() / 3, 1 - (1 - points.share.max()) / 3])
    if points.share.max() < 0.2:  # a young fleet
        top = height([3 * points.share.max()])[0]
    _share_ticks(ax, height, bottom, top)
    if family.has_log_paper:
        from .figures import logarithmic_ages

        logarithmic_ages(ax)
    return _finished(ax, shown.title, "Age since the location" if np.any(location) else "Age", "Share failed")


def survival_plot(
    life: LifeModel | Times, item: int | str = 0, level: float = 0.9, ax: "Axes | None" = None
) -> "Figure":
    """The share surviving: Kaplan and Meier's steps for lives, a curve for a model, and both for a fit."""
    shown = _one_item(life, item, level)
    ax = _axes(ax)
    if shown.lives is not None:
        curve = kaplan_meier(shown.lives, level)
        ages = np.r_[0.0, curve.hours, shown.lives.hours.max(initial=0.0)]

        def steps(values: FloatArray) -> FloatArray:
            from_new = np.r_[1.0, values]
            return np.asarray(np.r_[from_new, from_new[-1]])

        name = "Turnbull" if shown.lives.has_intervals.any() else "Kaplan-Meier"
        ax.step(ages, steps(curve.reliability), where="post", color=_DATA_COLOUR, label=name)
        if shown.model is None:
            _band(
                ax, ages, Interval(steps(curve.lower), steps(curve.upper)), level, _DATA_COLOUR, step="post"
            )
    if shown.model is not None:
        ax.plot(shown.ages, shown.model.reliability(shown.ages), color=_MODEL_COLOUR, label="Model")
    if shown.bounds is not None:
        _band(ax, shown.ages, shown.bounds.reliability(shown.ages), level, _MODEL_COLOUR)
    ax.set_xlim(left=0)
    ax.set_ylim(max(ax.get_ylim()[0], 0.0), None)
    return _finished(ax, shown.title, "Age", "Share surviving")


def hazard_plot(
    life: LifeModel, item: int | str = 0, level: float = 0.9, ax: "Axes | None" = None
) -> "Figure":
    """The rate at which the items that have reached each age fail."""
    shown = _one_item(life, item, level)
    if shown.model is None:
        raise ValueError('A hazard plot needs a model or a fit, such as fit(lives, "weibull")')
    ax = _axes(ax)
    hazard = shown.model.hazard(shown.ages)
    ax.plot(shown.ages, hazard, color=_MODEL_COLOUR, label="Model")
    if shown.bounds is not None:
        _band(ax, shown.ages, shown.bounds.hazard(shown.ages), level, _MODEL_COLOUR)
    ax.set_xlim(left=0)
    ax.set_ylim(0, 1.5 * np.quantile(hazard, 0.98))  # a hazard may be infinite at age zero
    return _finished(ax, shown.title, "Age", "Failures per unit of time")


def cost_plot(
    life: LifeModel | Process,
    burden: Burden,
    item: int | str = 0,
    timing: str = "age",
    discount_rate: float = 0.0,
    ax: "Axes | None" = None,
) -> "Figure":
    """The cost per unit of time against the interval: of replacements for a life, of overhauls for a process."""
    one_of(timing, _TIMINGS)
    burden = take(burden, np.array([_place(life, item)]))
    policy_at: Callable[[Any, FloatArray, float], Policy]
    if isinstance(life, LifeModel):
        shown = _one_item(life, item, level=0.9)
        model: Any = shown.model
        title = shown.title
        policy_at, best_policy, axis_name = _TIMINGS[timing]
        best = best_policy(model, burden, discount_rate)
        usual_hours = _Shown(title, model).ages[-1] / 3
        unplanned = run_to_failure(model, discount_rate).rate(burden).item()
    else:
        model = _one_process(life, _place(life, item))
        title = type(model).__name__
        policy_at = overhaul_at
        axis_name = "Interval between overhauls"
        best = best_overhaul(model, burden, discount_rate)
        usual_hours = 3 * model.scale
        unplanned = np.nan

    ax = _axes(ax)
    best_hours = best.interval_hours.item()
    intervals = _STEPS * 3 * (best_hours if np.isfinite(best_hours) else usual_hours)
    rates = policy_at(model, intervals, discount_rate).rate(burden)
    ax.plot(intervals, rates, color=_DATA_COLOUR, label="On a schedule")
    if np.isfinite(unplanned):
        ax.axhline(unplanned, color=_MODEL_COLOUR, linestyle="--", label="Run to failure")
    if np.isfinite(best_hours):
        ax.plot(
            best_hours, best.rate(burden).item(), "o", color=_DATA_COLOUR, label=f"Best: {best_hours:,.4g}"
        )
    ax.set_xlim(left=0)
    ax.set_ylim(0, np.fmax(2 * np.nanmin(rates), 1.2 * unplanned))
    return _finished(ax, title, axis_name, "Cost per unit of time")


def mean_cumulative_plot(
    curve: MeanCumulative, process: Process | None = None, group: int = 0, ax: "Axes | None" = None
) -> "Figure":
    """The failures per system so far, with the curve's own bounds, and beside them a fitted process."""
    if not isinstance(curve, MeanCumulative):
        raise ValueError("Give the result of mean_cumulative(failure_times, end_hours)")
    own = take(curve, np.flatnonzero(curve.group == group))
    if not len(own.hours):
        raise ValueError(f"Group {group} has no failure to plot")
    ax = _axes(ax)
    ages = np.r_[0.0, own.hours]
    ax.step(ages, np.r_[0.0, own.failures], where="post", color=_DATA_COLOUR, label="Observed")
    _band(ax, ages, Interval(np.r_[0.0, own.lower], np.r_[0.0, own.upper]), None, _DATA_COLOUR, step="post")
    if process is not None:
        model = _one_process(process, group)
        ages = _STEPS[4::5] * own.hours[-1]
        ax.plot(
            np.r_[0.0, ages.ravel()],
            np.r_[0.0, model.expected_failures(ages).ravel()],
            color=_MODEL_COLOUR,
            label="Model",
        )
    ax.set_xlim(left=0)
    ax.set_ylim(bottom=0)
    return _finished(ax, "Mean cumulative function", "Age", "Failures per system")


def _one_item(source: LifeModel | Times, item: int | str, level: float) -> _Shown:
    if not isinstance(source, LifeModel):
        source = checked(source)
    place = np.array([_place(source, item)])
    if isinstance(source, Samples):
        return _Shown(_title(source, place, "Lives"), lives=source.of_items(place))
    if isinstance(source, Choice):
        source = source.fits[max(source.chosen[place].item(), 0)]
    if not isinstance(source, Fitted):
        return _Shown(type(source).__name__, cast(Any, source).take(place))
    fitted = cast(Any, source)
    if problem := fitted.problem[place].item():
        raise ValueError(f"Item {item} has no fit to plot: {problem}")
    family_fit = source if isinstance(source, Fit) else None
    model = fitted.model.take(place)
    title = _title(fitted.lives, place, type(model).__name__)
    return _Shown(title, model, fitted.bounds(level).take(place), fitted.lives.of_items(place), family_fit)


def _one_process(source: Any, place: int) -> Any:
    """Of a process or of its fit."""
    return getattr(source, "model", source).take(np.array([place]))


def _place(source: object, item: int | str) -> int:
    """An item's number, from its name or its number."""
    source = source.fits[0] if isinstance(source, Choice) else source
    lives = getattr(source, "lives", source)
    labels = lives.labels.tolist() if isinstance(lives, Samples) else None
    if labels is not None and item in labels:
        return int(labels.index(item))
    if isinstance(item, str) or (labels is not None and not 0 <= item < len(labels)):
        raise ValueError(f"There is no item {item!r}. The items are {labels or 'numbered from 0'}")
    return item


def _title(lives: Samples, place: IntArray, what: str) -> str:
    # Between dollar signs, matplotlib would read a name as a formula.
    return what if lives.names is None else f"{lives.names[place].item()}: {what}".replace("$", r"\$")


def _axes(ax: "Axes | None") -> "Axes":
    if ax is not None:
        return ax
    try:
        from .figures import new_axes
    except ImportError as error:
        raise ImportError("Plots need matplotlib. Install it with: pip install matplotlib") from error
    return new_axes()


def _band(
    ax: "Axes", ages: FloatArray, bounds: Interval, level: float | None, colour: str, **options: Any
) -> None:
    label = "Bounds" if level is None else f"{100 * level:g}% bounds"
    lower, upper = np.ravel(bounds.lower), np.ravel(bounds.upper)
    ax.fill_between(
        np.ravel(ages), lower, upper, color=colour, alpha=0.15, linewidth=0, label=label, **options
    )


def _share_ticks(ax: "Axes", height: Callable[[ArrayLike], FloatArray], bottom: float, top: float) -> None:
    ticks: dict[float, str] = {}
    for share, at in zip(_PAPER_SHARES, height(_PAPER_SHARES), strict=True):
        is_apart = all(abs(at - other) > _LEAST_TICK_GAP * (top - bottom) for other in ticks)
        if bottom <= at <= top and is_apart:
            ticks[at] = f"{100 * share:g}%"
    ax.set_yticks(list(ticks), list(ticks.values()))
    ax.set_ylim(bottom, top)


def _finished(ax: "Axes", title: str, across: str, up: str) -> "Figure":
    ax.set(title=title, xlabel=across, ylabel=up)
    ax.grid(alpha=0.3)
    ax.legend()
    return cast("Figure", ax.figure)
