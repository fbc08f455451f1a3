"""A quick version of benchmarks/advice.py, with its targets."""

import pytest

from benchmarks import advice
from benchmarks.plants import Plant


@pytest.mark.parametrize(
    ("mix", "items", "won", "harmed", "understated"),
    [
        ("standard", 2000, 0.85, 0.025, 0.03),
        ("four to a class", 800, 0.94, 0.02, 0.03),
        ("thin fleet", 800, 0.8, 0.025, 0.05),
        ("all at once", 800, 0.8, 0.025, 0.05),
    ],
)
def test_the_advice_wins_most_of_the_saving_and_seldom_harms(mix, items, won, harmed, understated):
    plant = Plant.draw(advice.MIXES[mix], items, seed=1)
    score = advice.Score.of(plant, advice.advice_for(plant))
    assert score.won >= won
    assert score.harmed <= harmed
    assert score.needless <= 0.04
    assert score.gained == pytest.approx(score.stated_chance, abs=0.05)
    assert score.gained >= 0.9
    assert score.stated_saving - 0.03 <= score.true_saving <= score.stated_saving + understated
    assert score.within_range >= 0.85
