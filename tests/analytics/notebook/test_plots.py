"""Each plot draws the numbers of its result."""

import numpy as np
import pytest

from wearout import analytics
from wearout.analytics import Burden, Samples, Weibull, best_fit, fit

HOURS = np.array([120.0, 298, 323, 371, 389, 402, 455, 514, 640])
PUMPS = Samples.from_table(np.r_[HOURS, 10 * HOURS], group=["P1"] * 9 + ["P$2$"] * 9)


def lines(figure):
    return {line.get_label(): np.asarray(line.get_xydata()).T for line in figure.axes[0].lines}


def test_on_weibull_paper_the_model_is_a_line_with_the_shape_as_its_slope(tmp_path):
    result = fit(PUMPS, "weibull")
    figure = analytics.probability_plot(result, "P$2$")
    drawn = lines(figure)
    assert drawn["Failures"][0] == pytest.approx(10 * HOURS)
    assert drawn["Failures"][1][0] == pytest.approx(np.log(-np.log(1 - 0.7 / 9.4)))
    assert np.diff(drawn["Model"][1]) / np.diff(np.log(drawn["Model"][0])) == pytest.approx(
        result.model.shape[1]
    )
    assert figure._repr_png_().startswith(b"\x89PNG")
    figure.savefig(tmp_path / "plot.svg")
    assert "<svg" in (tmp_path / "plot.svg").read_text()


def test_survival_and_hazard_of_lives_of_a_model_and_of_a_choice():
    assert lines(analytics.survival_plot(HOURS))["Kaplan-Meier"][1][:3] == pytest.approx([1, 8 / 9, 7 / 9])
    assert set(lines(analytics.survival_plot(best_fit(PUMPS), item=1))) == {"Kaplan-Meier", "Model"}
    ages, hazard = lines(analytics.hazard_plot(Weibull(2, 100)))["Model"]
    assert hazard == pytest.approx(2 * ages / 100**2)


def test_the_cost_plot_marks_the_least_of_its_curve():
    drawn = lines(analytics.cost_plot(Weibull(2.5, 1000), Burden(1, 5), timing="calendar"))
    assert drawn["Best: 478.4"][1] == pytest.approx(drawn["On a schedule"][1].min(), rel=1e-4)
    assert drawn["Run to failure"][1] == pytest.approx(5 / 887.264)
    assert "Best: 200" in lines(analytics.cost_plot(analytics.PowerLaw(2, 100), Burden(4, 1)))


def test_the_mean_cumulative_plot_with_a_fitted_process():
    drawn = lines(
        analytics.mean_cumulative_plot(analytics.mean_cumulative(HOURS), analytics.power_law(HOURS))
    )
    assert drawn["Observed"][:, -1] == pytest.approx(drawn["Model"][:, -1]) == [640, 9]


def test_a_plot_says_what_it_lacks():
    with pytest.raises(ValueError, match=r"There is no item 'P3'. The items are \['P1'"):
        analytics.hazard_plot(fit(PUMPS, "weibull"), "P3")
    with pytest.raises(ValueError, match="no fit to plot: too_few_failures"):
        analytics.probability_plot(fit([5], "weibull"))
