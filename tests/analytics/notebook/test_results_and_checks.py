"""What a notebook's user meets: data frames in and out, printing, and the refusal of nonsense."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest

from wearout import analytics
from wearout.analytics import Block, Burden, Samples, Weibull, best_fit, fit, power_law

HOURS = [514.0, 389, 323, 402, 455, 298, 371, 120, 640]
AGES = np.cumsum(HOURS)
COLUMNS = {
    "pump": ["<b>", "A", "<b>", "A", "A"],
    "hours": [100, 200, 300, None, 150],
    "event": ["Failure", "failure", "suspension", "failure", "failure"],
    "entry": [None, 50, 0, 0, 0],
    "seen": [None, 180, None, 400, None],
    "count": [2, 1, 1, 1, 1],
}


@pytest.mark.parametrize(
    "frame", [pl.DataFrame, pd.DataFrame, lambda columns: pd.DataFrame(columns).convert_dtypes()]
)
def test_columns_of_a_data_frame(frame):
    rows = frame(COLUMNS)
    lives = Samples.from_table(
        rows["hours"], rows["event"], rows["entry"], rows["seen"], rows["count"], rows["pump"]
    )
    assert lives.to_polars().fill_nan(None).rows() == [
        ("<b>", 100, True, 0, None),
        ("<b>", 100, True, 0, None),
        ("A", 200, True, 50, 180),
        ("<b>", 300, False, 0, None),
        ("A", 400, False, 0, None),
        ("A", 150, True, 0, None),
    ]
    result = fit(lives, "exponential")
    assert result.to_pandas().set_index("item").loc["<b>", "mean"] == 250
    assert list(analytics.kaplan_meier(lives).table()["item"]) == ["<b>", "<b>", "A", "A"]
    assert "&lt;b&gt;" in result._repr_html_()


RESULTS = {
    "fit": lambda: fit(HOURS, "weibull"),
    "bounds": lambda: fit(HOURS, "weibull").bounds(),
    "goodness": lambda: fit(HOURS, "weibull").goodness,
    "choice": lambda: best_fit(HOURS),
    "weibayes": lambda: analytics.weibayes(HOURS, 2),
    "modes": lambda: analytics.fit_modes(Samples.from_table(HOURS, mode=list("aabbaabba"))),
    "limited": lambda: analytics.fit_limited_population(Samples.of(HOURS, [5000] * 9)),
    "kaplan_meier": lambda: analytics.kaplan_meier(HOURS),
    "compare": lambda: analytics.compare([HOURS, AGES]),
    "trend": lambda: analytics.trend(AGES),
    "power_law": lambda: power_law(AGES),
    "power_law_bounds": lambda: power_law(AGES).bounds(),
    "imperfect_repair": lambda: analytics.imperfect_repair(AGES),
    "mean_cumulative": lambda: analytics.mean_cumulative(AGES),
    "policy": lambda: analytics.best_replacement(Weibull(2, 100), Burden(1, 5)),
    "before_after": lambda: analytics.before_after(Weibull(2, 100), 50, [20, 70]),
    "allocation": lambda: analytics.allocate(Block([0, 1]), 0.5, [0.9, 0.8], 0.5),
    "priorities": lambda: analytics.priorities([[1, 2], [0.5, 1]]),
    "pareto": lambda: analytics.pareto(HOURS),
    "jack_knife": lambda: analytics.jack_knife([1, 5], [3, 4]),
}


@pytest.mark.parametrize("make", RESULTS.values(), ids=RESULTS)
def test_every_result_is_a_data_frame_and_a_readable_table(make):
    result = make()
    assert result.to_polars().shape == result.to_pandas().shape
    assert result.to_polars().height > 0
    assert repr(result) == str(result)
    assert "array(" not in str(result)
    assert result._repr_html_().count("<tr>") > 1


def test_a_fit_prints_with_its_bounds():
    """The chi-square bounds of 2,400 hours and three failures."""
    assert "800 (381.21 to 2935.1)" in str(fit([100, 800, 1500], "exponential"))


def test_one_items_figure_is_a_number_and_still_an_array():
    result = fit([100, 200, 600], "exponential")
    policy = analytics.run_to_failure(result)
    figures = (
        result.model.scale,
        result.mean,
        result.quantile(1 - np.exp(-1)),
        1 / policy.rate(Burden(1, 1)),
    )
    for figure in (
        *figures,
        best_fit([100, 200, 600]).model.mean,
        pickle.loads(pickle.dumps(result.model)).scale,
    ):
        assert (f"{figure:.1f}", round(figure), figure.shape) == ("300.0", 300, (1,))
        assert figure[0] == pytest.approx(float(figure))
    assert (
        f"{result.bounds().mean.lower:.0f} {result.reliability(300):.0%} {result.log_likelihood:.1f}"
        == "143 37% -20.1"
    )
    assert type(result.reliability([1, 2])) is np.ndarray


@pytest.mark.parametrize("fitted", [fit(HOURS, "weibull"), best_fit(HOURS)], ids=["fit", "choice"])
def test_a_fit_goes_wherever_its_model_can(fitted):
    burden = Burden(1, 8, 0.05)
    for policy in (
        lambda life: analytics.best_replacement(life, burden, 1e-4),
        lambda life: analytics.replace_by_calendar(life, 200),
        lambda life: analytics.inspect_every(life, 50, 0.7),
        lambda life: analytics.failure_finding(life, 0.02),
        lambda life: analytics.reliability_floor(life, 0.9),
    ):
        assert policy(fitted).rate(burden) == policy(fitted.model).rate(burden) > 0
    process = power_law(np.sqrt(AGES))
    overhauls = [analytics.best_overhaul(each, burden).interval_hours for each in (process, process.model)]
    assert overhauls[0] == overhauls[1] < np.inf


@pytest.mark.parametrize("hours", [[950, 1000, 1050], [700, 900, 1100, 1300]])
def test_the_exponential_is_not_chosen_where_its_own_test_rejects_it(hours):
    choice = best_fit(hours)
    assert choice.fits[3].goodness.test.p < 0.05
    assert choice.distribution != "exponential"
    assert best_fit(hours, test_level=0).distribution == "exponential"


def test_a_few_scattered_lives_still_get_the_exponential():
    assert best_fit([100, 700, 2000]).distribution == "exponential"


NONSENSE = {
    "The shape of a Weibull must be above 0, not -1": lambda: Weibull(-1, 100),
    "The sigma of a Lognormal": lambda: analytics.Lognormal([5, 5], [1, 0]),
    "The scale of a PowerLaw": lambda: analytics.PowerLaw(2, -3),
    "The q lies between 0 and 1": lambda: analytics.Kijima1(2, 100, 30),
    "A share lies between": lambda: analytics.LimitedPopulation(40, Weibull(2, 1)),
    "cannot be 95. Write 90% as 0.9": lambda: Block([0, 1]).reliability([95, 80]),
    "needs 3 values": lambda: Block([1, 2]).birnbaum([0.9, 0.8]),
    "A target lies between": lambda: analytics.allocate(Block([0]), 90, [0.8], 0.5),
    "The share that has failed": lambda: Weibull(2, 100).quantile(10),
    "A reliability lies between": lambda: analytics.reliability_floor(Weibull(2, 100), 90),
    "An interval must be 0 or more": lambda: analytics.replace_at(Weibull(2, 100), -5),
    "A discount rate": lambda: analytics.run_to_failure(Weibull(2, 100), -0.1),
    "An age must be": lambda: Weibull(2, 100).hazard(-1),
    "failed at 300, after its end at 250": lambda: power_law([100, 200, 300], 250),
    "failed at 9, after its end": lambda: analytics.mean_cumulative([[1], [9]], 5),
    "before its entry at 150": lambda: analytics.trend([100, 200], 250, 150),
    "look like event flags": lambda: Samples.of([100, 200, 300], [1, 0, 1]),
    r"use Samples.from_table\(hours, failed=flags\)": lambda: Samples.of(
        [[5, 6], [7]], [[True, True], [True]]
    ),
    "Name the family after the lives": lambda: fit([100, 200], [1, 0]),
    "Row 1, counted from 0: `failed` must be": lambda: Samples.from_table([5, 6], [1, 300]),
    "`entry` is not before `hours`": lambda: Samples.from_table([5, 6], entry=[0, 6]),
    "Are the two swapped": lambda: Samples.from_table([5, 6], last_working=[6, 7]),
    "`count` must be a whole number": lambda: Samples.from_table([5, 6], count=[1, 0.5]),
    "`hours` is empty": lambda: Samples.from_table([5, None]),
    "`hours` must hold numbers": lambda: Samples.from_table(["5", "six"]),
    "dates or durations": lambda: Samples.from_table(pd.to_timedelta([5, 6], "h")),
    "`failed` needs 2 too": lambda: Samples.from_table([5, 6], [1, 0, 1]),
}


@pytest.mark.parametrize(("message", "call"), NONSENSE.items(), ids=NONSENSE)
def test_nonsense_is_refused_with_the_way_out(message, call):
    with pytest.raises(ValueError, match=message):
        call()


def test_suspensions_at_one_year_are_no_flags():
    assert Samples.of([0.4, 0.9], [1, 1]).failures == 2
