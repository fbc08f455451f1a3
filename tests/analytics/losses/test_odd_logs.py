"""Any small log, however odd, gives sane opportunities and forecasts, with no warning from numpy."""

from dataclasses import replace

import numpy as np
import pytest

from wearout.analytics.forecasts.backtest import backtest
from wearout.analytics.forecasts.forecaster import YEAR, Forecaster
from wearout.analytics.forecasts.ranges import plant_year
from wearout.analytics.losses.blank_ends import without_blank_ends
from wearout.analytics.losses.log import NONE, Assets, Jobs, Spans
from wearout.analytics.losses.opportunities import find_opportunities
from wearout.analytics.losses.plain import plain_log

START = 17897.0


def odd_log(seed):
    """Short or long, dated or timed, with items that come late or leave, clumps, zeros and unknowns."""
    random = np.random.default_rng(seed)
    end = START + random.choice([1, 9, 45, 200, 800, 5000])
    items = int(random.choice([1, 2, 6, 40]))
    count = int(random.choice([1, 2, 15, 300, 2000]))
    first = np.where(random.random(items) < 0.3, np.floor(random.uniform(START, end, items)), START)
    last = np.where(random.random(items) < 0.3, np.ceil(random.uniform(first, end)), end)
    first[0] = START
    last[0] = end
    item = (random.random(count) ** 2 * items).astype(int)
    day = first[item] + (last - first)[item] * 0.999 * random.random(count) ** random.choice([0.05, 1, 8])
    day = np.floor(day) if seed % 2 else day
    item, day = np.unique(np.column_stack([item, day]), axis=0).T
    log = plain_log(item.astype(int), day, items, START, end)

    def amounts(size):
        return random.lognormal(2, 2, size) * random.choice(
            [[1], [0], [np.nan], [1, 0, np.nan]][random.integers(4)], size
        )

    asset = np.sort(random.integers(0, max(items // 2, 1), items))
    assets = asset.max() + 1
    job_item = np.sort(random.integers(0, items, random.choice([0, 1, 200])))
    job_day = random.uniform(START - 30, end + 30, len(job_item))
    is_service = random.random(len(job_item)) < 0.6
    jobs = Jobs(
        asset[job_item],
        np.where(is_service, NONE, job_item),
        job_day,
        job_day,
        is_service,
        ~is_service,
        amounts(len(job_day)),
        amounts(len(job_day)),
    )
    return without_blank_ends(
        replace(
            log,
            items=replace(
                log.items,
                asset=asset,
                component=np.arange(items) - np.searchsorted(asset, asset) - random.integers(2),
                like_class=random.integers(NONE, 2, assets)[asset],
                is_single_part=random.random(items) < 0.7,
            ),
            assets=Assets(amounts(assets) + 1, np.full(assets, np.nan)),
            spans=Spans(np.arange(items), first, last),
            failures=replace(
                log.failures,
                down_hours=amounts(len(day)),
                cost=amounts(len(day)),
                says_waiting=random.random(len(day)) < 0.2,
                mode=random.geometric(0.5, len(day)) - 2,
            ),
            jobs=jobs,
            use=random.uniform(0.02, 1, (assets, len(log.month_edges) - 1)),
        )
    )


@pytest.mark.parametrize("seed", range(40))
def test_odd_logs(seed):
    log = odd_log(seed)
    for each in find_opportunities(log).ranked:
        assert log.is_in_service[each.finding.items].all()
        assert START - 31 <= each.finding.since_day <= log.end_day
        sizes = np.array([each.failures_per_year, each.hours_per_year, each.cost_per_year])
        assert not np.isinf(sizes).any()
        assert not np.any(sizes * (-1 if each.is_gain else 1) < 0)
        assert np.isfinite(sizes).any() or each.finding.form == "no_effect"

    forecaster = Forecaster(log)
    year = forecaster.outlook(forecaster.now, YEAR).of(log.is_in_service)
    assert np.all(np.isfinite(year.failures) & (year.failures > 0) & (year.chance >= 0) & (year.chance <= 1))
    for each in vars(plant_year(log, forecaster, forecaster.now, year.failures)).values():
        assert each is None or 0 <= each.low <= each.expected <= each.high < np.inf
    assert all(np.isfinite(trial.forecast.deviance) for trial in backtest(forecaster))
