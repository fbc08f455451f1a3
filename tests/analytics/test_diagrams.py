import itertools

import numpy as np
import pytest

from wearout.analytics import Block, allocate, priorities
from wearout.analytics.systems.allocation import item_shares

SYSTEM = Block([0, Block([1, Block([2, 3])], needs=1), Block([4, 5, 6], needs=2)])
VALUES = np.array([0.95, 0.6, 0.8, 0.7, 0.9, 0.5, 0.75])


def works(up):
    return up[0] & (up[1] | (up[2] & up[3])) & (up[4:].sum(axis=0) >= 2)


def test_reliability_and_birnbaum_agree_with_a_simulation():
    up = np.random.default_rng(1).uniform(size=(7, 400_000)) < VALUES[:, None]
    assert SYSTEM.reliability(VALUES) == pytest.approx(works(up).mean(), abs=0.003)
    is_item = np.eye(7, dtype=bool)[:, :, None]
    decisive = [(works(up | item) & ~works(up & ~item)).mean() for item in is_item]
    assert SYSTEM.birnbaum(VALUES) == pytest.approx(decisive, abs=0.003)


@pytest.mark.parametrize("arguments", [([0, 1], 3), ([], None), ([0, Block([0, 1])], None)])
def test_an_impossible_block_is_refused(arguments):
    with pytest.raises(ValueError, match=r"cannot need|only once"):
        Block(*arguments)


@pytest.mark.parametrize("needs", [1, 2, 3])
def test_no_allocation_on_a_grid_takes_less_effort(needs):
    system, today, feasibility = Block([0, 1, 2], needs), np.array([0.5, 0.7, 0.3]), np.array([0.2, 0.9, 0.5])
    target = 1 - (1 - system.reliability(today)) / 3
    result = allocate(system, target, today, feasibility)
    grid = np.array(list(itertools.product(*(np.linspace(each, 0.99, 45) for each in today)))).T
    effort = np.exp((1 - feasibility[:, None]) * (grid - today[:, None]) / (1 - grid)).sum(axis=0)
    assert system.reliability(result.reliability) == pytest.approx(target)
    assert result.effort.sum() <= effort[system.reliability(grid) >= target].min()


def test_a_target_that_is_met_or_out_of_reach():
    assert allocate(Block([0, 1]), 0.2, [0.5, 0.6], [0.5, 0.5]).reliability == pytest.approx([0.5, 0.6])
    assert np.isnan(allocate(Block([0, 1]), 0.9, [0.5, 0.6], [0.5, 0.5], most=0.9).reliability).all()


def test_the_items_shares_reach_what_their_block_needs():
    assert SYSTEM.reliability(item_shares(SYSTEM, VALUES, 0.97)) == pytest.approx(0.97)


def test_consistent_judgements_give_back_their_weights_and_respondents_are_averaged():
    weights = np.array([0.5, 0.3, 0.2])
    exact, bias = np.divide.outer(weights, weights), np.array([[1, 2, 1], [0.5, 1, 1], [1, 1, 1]])
    result = priorities([exact * bias, exact / bias])
    assert (result.weights, result.consistency_ratio) == (pytest.approx(weights), pytest.approx(0, abs=1e-9))
    assert priorities([[1, 5, 1 / 5], [1 / 5, 1, 5], [5, 1 / 5, 1]]).consistency_ratio == pytest.approx(
        1.6 / 0.58
    )
