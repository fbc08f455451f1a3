"""A quick version of benchmarks/advice.py, with its targets."""

import pytest

from benchmarks import advice
from benchmarks.plants import Plant

pytestmark = pytest.mark.slow


def score_of(mix, items):
    plant = Plant.draw(advice.MIXES[mix], items, seed=1)
    score = advice.Score.of(plant, advice.advice_for(plant))
    assert score.needless <= 0.04
    assert score.gained == pytest.approx(score.stated_chance, abs=0.05)
    assert score.gained >= 0.9
    return score


@pytest.mark.parametrize(
    ("mix", "items", "won", "harmed"), [("standard", 2000, 0.85, 0.025), ("four to a class", 800, 0.94, 0.02)]
)
def test_on_clean_lives_the_advice_wins_most_of_the_saving_and_states_it_truly(mix, items, won, harmed):
    score = score_of(mix, items)
    assert score.won >= won
    assert score.harmed <= harmed
    assert score.true_saving == pytest.approx(score.stated_saving, abs=0.03)
    assert score.within_range >= 0.85


@pytest.mark.parametrize("mix", ["thin fleet", "all at once"])
def test_on_thin_and_untidy_lives_it_wins_most_and_promises_no_more_than_comes_true(mix):
    score = score_of(mix, 800)
    assert score.won >= 0.8
    assert score.harmed <= 0.025
    assert score.stated_saving - 0.03 <= score.true_saving <= score.stated_saving + 0.05
    assert score.below_range <= 0.1
