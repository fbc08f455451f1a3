"""Each kind on a small log whose truth is known, and the look-alikes that must give nothing."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from wearout.analytics.losses.chance import Allowance, kept_after_selection
from wearout.analytics.losses.follow_up import Accepted, follow_up
from wearout.analytics.losses.log import NONE, Jobs
from wearout.analytics.losses.opportunities import KINDS, find_opportunities
from wearout.analytics.losses.plain import plain_log
from wearout.flows.messages import catalogue

START = 17897.0  # 1 January 2019
END = 20089.0  # 1 January 2025
YEAR = (END - START) / 6


def steady(random, per_year, start=START, end=END):
    return random.uniform(start, end, random.poisson(per_year * (end - start) / YEAR))


def log_of(*days_of_items, others=20, per_year=4, seed=0):
    """These items, and some steady ones like them."""
    random = np.random.default_rng(seed)
    days = [each[each < END] for each in days_of_items] + [steady(random, per_year) for _ in range(others)]
    item = np.repeat(np.arange(len(days)), [len(each) for each in days])
    return plain_log(item, np.concatenate(days), len(days), START, END)


def with_failures(log, **fields):
    return replace(log, failures=replace(log.failures, **fields))


def with_items(log, **fields):
    return replace(log, items=replace(log.items, **fields))


def found(log):
    return [(each.finding.form, *each.finding.items[:2]) for each in find_opportunities(log).ranked]


def only(log):
    [opportunity] = find_opportunities(log).ranked
    return opportunity


@pytest.fixture
def random():
    return np.random.default_rng(7)


def test_every_form_has_its_words():
    sections = catalogue("en").sections
    forms = {form for kind in KINDS.values() for form in kind.forms}
    assert set(sections["opportunity_kinds"]) == set(KINDS)
    for section in ("opportunity_steps", "opportunity_happened", "opportunity_checks"):
        assert set(sections[section]) == forms


def test_the_first_batch_is_benjamini_and_hochbergs_rule(random):
    p = np.concatenate([random.uniform(0, 0.002, 12), random.uniform(0, 1, 200)])
    passed = p <= Allowance(0.05).limit(p, len(p))
    assert list(passed) == list(stats.false_discovery_control(p) <= 0.05)
    assert passed.sum() >= 12


def test_shrinking_takes_out_most_of_the_luck_of_being_picked(random):
    """Scores whose true mean is 4 are reported only above 4."""
    picked = (scores := random.normal(4, 1, 4000))[scores > 4]
    shrunk = [score * kept_after_selection(stats.norm.sf(score), stats.norm.sf(4)) for score in picked]
    assert picked.mean() == pytest.approx(4.8, abs=0.05)
    assert np.mean(shrunk) == pytest.approx(4, abs=0.45)


def test_steady_plants_give_next_to_nothing():
    findings = [found(log_of(others=200, per_year=rate, seed=seed)) for seed in range(8) for rate in (0.5, 5)]
    assert sum(map(len, findings)) <= 2


def test_repeats_on_all_like_parts_are_one_finding(random):
    firsts = [steady(random, 3) for _ in range(30)]
    days = [np.append(each, each[::3] + 0.5 + random.exponential(2, len(each[::3]))) for each in firsts]
    log = log_of(*days, others=0)
    opportunity = only(log)
    assert (opportunity.kind.name, len(opportunity.finding.items)) == ("repeat_failures", 30)
    assert opportunity.failures_per_year == pytest.approx(30, rel=0.2)
    assert found(with_items(log, is_many_parts=np.ones(30, dtype=bool))) == []


def test_repeats_on_one_part_are_that_parts(random):
    first = steady(random, 5)
    log = log_of(np.concatenate([first, first[:24] + random.uniform(0.5, 4, 24)]), per_year=5)
    assert found(log) == [("repeats", 0)]
    assert list(np.flatnonzero(find_opportunities(log).signs.has_repeats)) == [0]


def test_the_stages_of_one_job_are_no_repeats(random):
    firsts = [steady(random, 3) for _ in range(10)]
    log = log_of(*(np.append(each, each + 0.1) for each in firsts), others=0)
    assert "repeats" not in [form for form, *_ in found(log)]


def test_a_machine_that_fails_every_other_day_has_no_repeats(random):
    log = log_of(*(np.unique(np.floor(steady(random, 200))) for _ in range(3)), others=0)
    assert [form for form, *_ in found(log)] == ["chronic"]


def test_a_bad_actor_is_judged_for_its_use(random):
    log = log_of(steady(random, 16))
    assert only(log).kind.name == "bad_actor"
    assert only(log).failures_per_year == pytest.approx(12, rel=0.25)
    use = np.full(log.use.shape, 0.25)
    use[0] = 1
    assert "bad_actor" not in [form for form, *_ in found(replace(log, use=use))]


def test_a_step_is_dated_and_sized_and_is_not_also_a_bad_actor(random):
    log = log_of(np.append(steady(random, 6), steady(random, 24, END - 2 * YEAR)), per_year=6)
    opportunity = only(log)
    assert opportunity.finding.form == "worse"
    assert opportunity.finding.since_day == pytest.approx(END - 2 * YEAR, abs=100)
    assert opportunity.failures_per_year == pytest.approx(24, rel=0.25)


def test_a_steep_ramp_is_sized_at_its_end():
    """The rate goes from 0 to 60 a year with the square of the time, and the failures are its quantiles."""
    log = log_of(START + (END - START) * ((np.arange(120) + 0.5) / 120) ** (1 / 3), others=0)
    opportunity = only(log)
    assert opportunity.finding.form == "rise"
    assert opportunity.failures_per_year == pytest.approx(60, rel=0.15)


def test_a_change_for_the_better_is_a_gain_and_no_sign(random):
    result = find_opportunities(log_of(np.append(steady(random, 4), steady(random, 24, end=END - 2 * YEAR))))
    [opportunity] = result.ranked
    assert opportunity.failures_per_year == pytest.approx(-24, rel=0.25)
    assert not (result.signs.is_worsening | result.signs.is_bad_actor).any()


def test_a_change_in_the_whole_plant_is_one_finding(random):
    days = [np.append(steady(random, 2), steady(random, 4, END - 2 * YEAR)) for _ in range(40)]
    opportunity = only(log_of(*days, others=0))
    assert len(opportunity.finding.items) == 40
    assert opportunity.failures_per_year == pytest.approx(160, rel=0.15)


def test_a_season_is_no_change_and_no_burst(random):
    """Every autumn and early winter is four times as busy, and the log ends in one."""
    seasons = [(START + (year + 0.58) * YEAR, START + (year + 1) * YEAR) for year in range(6)]
    days = [
        np.concatenate([steady(random, 1), *(steady(random, 3, *each) for each in seasons)])
        for _ in range(40)
    ]
    assert found(log_of(*days, others=0)) == []


@pytest.mark.parametrize(
    ("days_ago", "length", "count", "forms"), [(3, 25, 9, ["burst"]), (730, 25, 14, []), (730, 120, 35, [])]
)
def test_a_burst_counts_only_while_it_lasts(random, days_ago, length, count, forms):
    log = log_of(np.append(steady(random, 2), END - days_ago - random.uniform(0, length, count)), per_year=2)
    assert [form for form, *_ in found(log)] == forms
    if forms:
        assert only(log).failures_per_year == pytest.approx(count, rel=0.2)


def test_machines_that_fail_together(random):
    storms = START + (np.arange(6) + random.uniform(0.1, 0.9, 6)) * YEAR
    log = log_of(
        *(np.append(steady(random, 2), storms + random.uniform(0, 0.02, 6)) for _ in range(8)), per_year=2
    )
    opportunity = only(log)
    assert (opportunity.kind.name, opportunity.finding.facts["events"]) == ("common_cause", 5)
    assert opportunity.failures_per_year == pytest.approx(8, rel=0.1)


@pytest.mark.parametrize("entered", ["on Mondays", "on the first of the month", "every week or two"])
def test_orders_entered_in_batches_are_no_common_cause(random, entered):
    days = {
        "on Mondays": np.arange(START - 1, END, 7),
        "on the first of the month": log_of().month_edges[:-1],
        "every week or two": START + np.cumsum(random.integers(5, 16, 300)),
    }[entered]
    days = days[(days >= START) & (days < END)]
    log = log_of(*(np.unique(random.choice(days, 12)) for _ in range(100)), others=0)
    assert found(log) == []


def test_a_part_that_lives_forty_days_is_chronic_alone_but_not_among_hundreds_like_it():
    days = np.arange(START + 5, END, 40.0)
    assert found(log_of(days, others=0)) == [("chronic", 0)]
    result = find_opportunities(log_of(others=100, per_year=14))
    assert result.ranked == []
    assert result.signs.is_chronic.mean() > 0.8


def test_slow_repairs_and_what_they_cost(random):
    log = log_of(steady(random, 6), per_year=6)
    hours = random.lognormal(1, 0.5, len(log.failures.day)) * np.where(log.failures.item == 0, 4, 1)
    log = with_items(with_failures(log, down_hours=hours), downtime_cost_per_hour=np.full(21, 100.0))
    opportunity = only(log)
    per_year = np.count_nonzero(log.failures.item == 0) / 6
    assert opportunity.finding.form == "slower"
    assert opportunity.hours_per_year == pytest.approx(per_year * 3 * np.exp(1.125), rel=0.2)
    assert opportunity.cost_per_year == pytest.approx(100 * opportunity.hours_per_year)


@pytest.mark.parametrize(("is_said", "form"), [(True, "waiting"), (False, "long_waits")])
def test_repairs_that_wait(is_said, form):
    log = log_of(np.arange(START + 30, END, YEAR / 6), per_year=6)
    waits = (log.failures.item == 0) & (np.arange(len(log.failures.day)) % 3 == 0)
    hours = np.random.default_rng(1).lognormal(1, 1, len(waits)) + 100 * waits
    log = with_items(log, like_class=np.sign(np.arange(21)))
    opportunity = only(with_failures(log, down_hours=hours, says_waiting=waits & is_said))
    assert opportunity.finding.form == form
    assert opportunity.hours_per_year == pytest.approx(200, rel=0.25)


def serviced(log, days):
    asset = np.repeat(np.arange(log.asset_count), len(days))
    day = np.tile(days, log.asset_count)
    marks = np.ones(len(day), dtype=bool)
    log = with_items(
        log, component=np.full(log.item_count, NONE), is_single_part=np.zeros(log.item_count, dtype=bool)
    )
    return replace(
        log,
        jobs=Jobs(asset, np.full(len(day), NONE), day, day + 0.1, marks, ~marks, 2.0 * marks, 50.0 * marks),
    )


def test_failures_that_follow_a_service(random):
    services = np.arange(START + 10.3, END, YEAR / 4)
    days = [
        np.append(steady(random, 3), random.choice(services, 8, False) + random.uniform(1, 6, 8))
        for _ in range(12)
    ]
    opportunity = only(serviced(log_of(*days, others=0), services))
    assert opportunity.finding.form == "failures_follow"
    assert opportunity.failures_per_year == pytest.approx(12 * 8 / 6, rel=0.25)


def test_a_service_without_effect_is_priced_unless_it_is_mandatory_or_helps(random):
    services = np.arange(START + 10.3, END, YEAR / 12)
    log = serviced(log_of(others=20), services)
    assert (only(log).finding.form, only(log).cost_per_year) == (
        "no_effect",
        pytest.approx(20 * 12 * 50, rel=0.001),
    )
    assert found(with_items(log, is_mandatory=np.ones(20, dtype=bool))) == []
    later = [random.choice(services, 24, False) + YEAR / 12 * np.sqrt(random.random(24)) for _ in range(20)]
    assert found(serviced(log_of(*later, others=0), services)) == []


@pytest.mark.parametrize(("price", "is_due"), [(20_000, True), (400_000, False)])
def test_economic_life_against_the_closed_form(price, is_due):
    """A cost of a + bt a year gives a best mean cost of a + sqrt(2 b price)."""
    log = log_of(np.arange(START + 15, END, YEAR / 12), others=0)
    log = with_failures(log, cost=(6000 + 9000 * (log.failures.day - START) / YEAR) / 12)
    log = replace(log, assets=replace(log.assets, replacement_cost=np.array([float(price)])))
    savings = [
        each.cost_per_year for each in find_opportunities(log).ranked if each.finding.form == "replace"
    ]
    assert savings == [pytest.approx(9000 * 6 - np.sqrt(2 * 9000 * price), rel=0.1)] * is_due


def test_no_failure_is_counted_twice(random):
    """One part is bad, has got worse, has repeats and is in a burst."""
    first = np.append(steady(random, 10), steady(random, 20, END - 2 * YEAR))
    days = np.concatenate(
        [first, first[::2] + random.uniform(0.5, 2, len(first[::2])), END - random.uniform(1, 25, 25)]
    )
    ranked = find_opportunities(log_of(days, per_year=2)).ranked
    assert len({each.kind.name for each in ranked}) >= 3
    assert sum(each.failures_per_year for each in ranked) <= np.count_nonzero(days > END - YEAR)


@pytest.mark.parametrize(
    ("per_year_after", "years", "verdict"),
    [(4, 1, "confirmed"), (24, 1, "no_change"), (60, 1, "worse"), (12, 1 / 12, "too_early")],
)
def test_follow_up(per_year_after, years, verdict):
    decided = END - years * YEAR
    days = np.append(
        np.arange(START + 1, decided, YEAR / 24), np.arange(decided + 3, END, YEAR / per_year_after)
    )
    result = follow_up(log_of(days), Accepted(np.array([0]), "failures", START, decided, size_per_year=20))
    assert result.verdict == verdict
    assert (result.otherwise, result.if_cured) == pytest.approx((24 * years, 4 * years), rel=0.1)
