"""The decision rules, as a table of cases."""

import pytest

from wearout.analytics.advice.rules import RULES, Evidence, apply_rules
from wearout.analytics.plant.records import blank

# A part that a repair renews, with twenty lives that show no wear.
PLAIN = {
    "is_observed": True,
    "is_renewed": True,
    "has_component": True,
    "has_burden": True,
    "failures": 20.0,
    "wear_out_confidence": 0.1,
}
WEARS = {
    "proposed_action": "replace",
    "proposed_reason": "wears_out",
    "is_sound": True,
    "chance": 0.99,
    "saving": 0.4,
}
UNSURE = WEARS | {"is_sound": False, "chance": 0.6}
STOP = WEARS | {
    "proposed_action": "stop",
    "proposed_reason": "needless",
    "is_maintained": True,
    "is_scheduled": True,
}
OVERHAUL = WEARS | {"is_process": True, "proposed_action": "overhaul", "proposed_reason": "deteriorates"}
MACHINE = {"is_process": True, "is_renewed": False, "has_component": False}
CASES = [
    ({}, "run_to_failure no_wear_out moderate"),
    ({"failures": 5.0}, "run_to_failure no_wear_out weak"),
    ({"wear_out_confidence": 0.95}, "run_to_failure no_saving moderate"),
    ({"is_known": True, "failures": 0.0}, "run_to_failure no_saving weak"),
    (WEARS, "replace wears_out strong"),
    (WEARS | {"failures": 4.0}, "replace wears_out strong"),
    (WEARS | {"chance": 0.9}, "replace wears_out moderate"),
    (WEARS | {"chance": 0.75}, "replace wears_out weak"),
    (WEARS | {"is_doubtful": True}, "replace wears_out weak"),
    (WEARS | {"is_known": True}, "replace wears_out moderate"),
    (WEARS | {"is_known": True, "is_doubtful": True}, "replace wears_out weak"),
    (WEARS | {"fails_early": True}, "replace wears_out strong"),
    (WEARS | {"is_observed": False}, "collect_data silent weak"),
    (WEARS | {"is_hidden": True}, "find_failure hidden moderate"),
    (WEARS | {"has_equal_lives": True}, "collect_data equal_lives weak"),
    (UNSURE, "collect_data unsettled weak"),
    (UNSURE | {"saving": 0.02}, "run_to_failure no_wear_out moderate"),
    (STOP, "stop needless strong"),
    (OVERHAUL | {"is_worsening": True}, "overhaul deteriorates moderate"),
    (OVERHAUL | UNSURE, "collect_data unsettled_overhaul weak"),
    ({"is_bursting": True, "is_worsening": True}, "investigate burst moderate"),
    (MACHINE | {"is_worsening": True}, "investigate worsening moderate"),
    ({"fails_early": True}, "investigate early_failures moderate"),
    ({"is_bad_actor": True}, "investigate bad_actor moderate"),
    (MACHINE, "collect_data whole_machine weak"),
    ({"is_renewed": False, "is_many_parts": True}, "run_to_failure many_parts weak"),
    ({"is_renewed": False}, "run_to_failure not_renewed weak"),
    ({"is_process": True, "has_changed": True}, "run_to_failure changed weak"),
    ({"is_process": True}, "run_to_failure steady weak"),
    ({"failures": 2.0}, "collect_data too_few weak"),
    ({"failures": 0.0, "outlasts_pool": True}, "collect_data outlasts_pool weak"),
    ({"has_burden": False}, "collect_data no_durations weak"),
    ({"is_maintained": True, "is_scheduled": True}, "keep no_better moderate"),
    ({"is_maintained": True, "failures": 0.0}, "keep scheduled weak"),
    ({"is_maintained": True, "is_observed": False}, "collect_data silent weak"),
    ({"safety": True}, "redesign unsafe moderate"),
    ({"safety": True, "safety_is_tested": True}, "find_failure hidden moderate"),
    ({"safety": True, "is_maintained": True}, "keep scheduled weak"),
]


@pytest.mark.parametrize(("evidence", "expected"), CASES, ids=[expected for _, expected in CASES])
def test_the_first_rule_that_applies_decides(evidence, expected):
    advice = apply_rules(blank(Evidence, 1, **PLAIN | evidence))
    assert f"{advice.action[0]} {advice.reason[0]} {advice.grade[0]}" == expected


def test_every_rule_has_a_case():
    assert {rule.reason for rule in RULES if rule.reason} <= {expected.split()[1] for _, expected in CASES}
