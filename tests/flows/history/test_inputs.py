"""The history is derived again exactly when something that it depends on has changed."""

import pytest

from wearout.flows.history import tables


@pytest.mark.slow
def test_a_changed_cost_derives_nothing_and_a_changed_date_the_lives(plant, monkeypatch):
    derivations = []
    derive = tables._derive
    monkeypatch.setattr(tables, "_derive", lambda *arguments: derivations.append(1) or derive(*arguments))
    items = "asset,component,failure_cost,in_service\nP1,Seal,{cost},{day}\nP9,Seal,1,"
    plant.write("items.csv", items.format(cost=100, day="2025-01-02"))
    plant.load("asset,component,date\nP1,Seal,2025-01-11")

    plant.write("items.csv", items.format(cost=200, day="2025-01-02"))
    assert 'the log has no asset "P9"' in plant.ok("ingest").err
    assert len(derivations) == 1

    plant.write("items.csv", items.format(cost=200, day="2025-01-06"))
    plant.ok("ingest")
    assert plant.column("select hours from lifetimes where failed") == [5 * 24]
