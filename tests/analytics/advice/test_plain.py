"""`advise` on plain lives, against textbook optima and published data."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from support import WEARS, public_rows, typical
from wearout.analytics import Burden, Samples, advise


def test_the_textbook_item_gets_the_textbook_age_and_an_ageless_one_none():
    advice = advise([WEARS, typical(stats.expon(scale=900)), [900, 950]], Burden(1, 5))
    assert advice.action.tolist() == ["replace", "run_to_failure", "collect_data"]
    assert advice.interval_hours[0] == 500  # 493.05, rounded
    assert advice.rate_after[0] == pytest.approx(0.00346204, rel=0.08)
    assert advice.saving_share_lower[0] < 1 - 0.00346204 * 887.26 / 5 < advice.saving_share_upper[0]


@pytest.mark.parametrize(("timing", "rate"), [("age", 0.00346204), ("calendar", 0.00364352)])
def test_the_calendar_costs_more_than_replacing_by_age(timing, rate):
    at_face_value = advise(
        typical(stats.weibull_min(2.5, scale=1000), 400), Burden(1, 5), timing=timing, min_confidence=0
    )
    assert at_face_value.rate_after[0] == pytest.approx(rate, rel=0.01)
    averaged = advise(typical(stats.weibull_min(2.35, scale=1000), 400), Burden(1, 5), timing=timing)
    assert (averaged.rate_after[0] > 0.00371) == (timing == "calendar")  # by age, the optimum is 0.00362


def test_the_unit_of_time_does_not_matter():
    hours, thousands = (advise(WEARS / unit, Burden(1, 5)) for unit in (1, 1000))
    assert thousands.interval_hours * 1000 == pytest.approx(hours.interval_hours)
    assert thousands.saving_share == pytest.approx(hours.saving_share, abs=1e-4)


def test_late_entry_is_allowed_for():
    """Old units that are still running would make the life look long, if they were taken as watched from new."""
    random = np.random.default_rng(1)
    life, entry = random.weibull(3.6, 3000) * 80, random.uniform(0, 90, 3000)
    seen = life > entry
    lives = Samples.from_table(np.minimum(life, entry + 10)[seen], (life < entry + 10)[seen], entry[seen])
    assert advise(lives, Burden(3, 11)).mean_life_hours[0] == pytest.approx(72.1, rel=0.04)


def test_failures_found_at_inspections():
    upper = np.ceil(typical(stats.weibull_min(3, scale=1000), 200) / 400) * 400
    advice = advise(Samples.from_table(upper, last_working=upper - 400), Burden(1, 5))
    assert advice.action[0] == "replace"
    assert advice.mean_life_hours[0] == pytest.approx(893, rel=0.04)


def test_modes_that_have_nothing_to_do_with_age_show_no_wear():
    random = np.random.default_rng(2)
    item = np.repeat(np.arange(100), 10)
    lives = Samples.from_table(
        random.exponential(1000, 1000), group=item, mode=random.choice(["leak", "worn", "trip"], 1000)
    )
    unlabelled = advise(replace(lives, mode=None), Burden(1, 20))
    assert advise(lives, Burden(1, 20)).wear_chance == pytest.approx(unlabelled.wear_chance, abs=0.01)
    assert (unlabelled.action == "replace").sum() <= 2


def test_device_g_is_replaced_for_the_mode_that_wears():
    """With the two published Weibulls, replacing at 205.42 saves 24.26%. One Weibull for both finds no saving."""
    rows = public_rows("classics/extended/device-g.csv")
    hours, mode = ([list(row.values())[column] for row in rows] for column in (0, -1))
    mode = [each if each.lower() in ("surge", "wearout") else "" for each in mode]
    advice = advise(
        Samples.from_table(np.array(hours, float), [each != "" for each in mode], mode=mode), Burden(1, 10)
    )
    assert advice.action[0] == "replace"
    ages = np.linspace(0, advice.interval_hours[0], 2000)
    surviving = np.exp(-((ages / 449.4689) ** 0.670993) - (ages / 340.3842) ** 4.337282)
    true_rate = (10 - 9 * surviving[-1]) / np.trapezoid(surviving, ages)
    assert 1 - true_rate / (10 / 196.008) > 0.8 * 0.2426
    assert advice.saving_share_lower[0] < 0.2426 < advice.saving_share_upper[0]


def test_a_late_entry_far_beyond_the_usual_life_is_no_sign_of_wear():
    hours = [17400, 17496, 6864, 1848, 48, 3144, 4992, 6408, 408]
    advice = advise(Samples.from_table(hours, entry=[0, 17400, *[0] * 7]), Burden(1, 5))
    assert advice.wear_chance[0] < 0.1
