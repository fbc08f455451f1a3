"""An item's advice in words: what to do, why in one sentence, and what else to know."""

import math

from .wording import Row, Wording

# The columns that a reason is made from.
FIELDS = """
    reason_code model objective conditional complete_lives pool_items today_hours direction cost_ratio saving_share
    break_even_ratio adds_failures proposed_chance proposed_saving early_failures late_failures failures
    preventive_hours min_reliability floor_hours max_unavailability doubt expected_failures added_downtime_hours
    saving_per_year planned_replacements is_change mandatory safety distribution action preventive_source
    planned_before finding_hours is_off_schedule is_overhauled is_chronic timing
""".split()  # noqa: SIM905
_WHOLE = 1e-6
_UNITS = (("years", 365.0), ("months", 365 / 12), ("weeks", 7.0), ("days", 1.0))


def action(item: Row, say: Wording) -> str:
    """What to do, as a heading."""
    if item["interval_hours"]:
        return say.text(
            f"actions.{item['direction'] or item['action']}",
            interval=interval(item, say),
            today=say.hours(item["today_hours"]),
        )
    return say.text(f"actions.{item['reason_code']}")


def interval(item: Row, say: Wording) -> str:
    """In whole units of the calendar where it is so, and in running hours."""
    hours, days = say.hours(item["interval_hours"]), item["interval_days"]
    if item.get("interval_usage"):
        unit = say.text(f"intervals.unit_{item['usage_unit']}")
        return say.text(
            "intervals.usage", usage=say.number(item["interval_usage"], 2), unit=unit, days=say.days(days)
        )
    for unit, length in _UNITS if not item["has_meter"] else ():
        if days > 0.5 and abs(days / length - round(days / length)) < _WHOLE and round(days / length):
            return say.text(
                "intervals.whole", span=say.text(f"intervals.{unit}", count=round(days / length)), hours=hours
            )
    return say.text("intervals.hours" if days < 2 else "intervals.about", hours=hours, days=say.days(days))


def reason(item: Row, say: Wording) -> str:
    """Why, and after it every condition that the advice rests on."""
    source = "known" if item["model"] == "known" else "pooled" if item["pool_items"] > 1 else "own"
    basis = say.text(
        f"basis.{source}", count=say.count(item["complete_lives"]), items=say.count(item["pool_items"])
    )
    why = say.text(
        f"reasons.{_key(item)}",
        count=item["complete_lives"],
        basis=basis,
        gain=_gain(item, say) if item["is_change"] else "",
        chance=say.percent(item["proposed_chance"]),
        saving=say.percent(item["proposed_saving"]),
        ratio=say.number(item["cost_ratio"]),
        early=say.count(item["early_failures"]),
        late=say.count(item["late_failures"]),
        floor=say.level(item["min_reliability"] or 0),
        limit=say.level(item["max_unavailability"]),
    )
    return " ".join([why, *_conditions(item, say)])


def _key(item: Row) -> str:
    code = item["reason_code"]
    if code == "no_saving" and item["objective"] == "downtime":
        return "no_planned_hours" if item["preventive_hours"] is None else "no_saving_downtime"
    if code == "no_saving" and item["preventive_source"] == "built" and item["preventive_hours"] is None:
        return "no_planned_hours"
    if code == "too_few" and not item["failures"]:
        return "never_failed"
    return "too_often" if item["direction"] == "lengthen" and code == "wears_out" else str(code)


def _gain(item: Row, say: Wording) -> str:
    against = say.text(
        "gains.today"
        if item["today_hours"]
        else "gains.irregular"
        if item["planned_before"]
        else "gains.unplanned"
    )
    values = {
        "saving": say.percent(item["saving_share"]),
        "ratio": say.number(item["cost_ratio"]),
        "against": against,
    }
    if not item["conditional"]:
        return say.text("gains.downtime" if item["objective"] == "downtime" else "gains.cost", **values)
    if item["break_even_ratio"] is None or item["break_even_ratio"] <= 0:
        return say.text("gains.at_any_cost", **values)
    # Rounded to the safe side, so that the condition as printed is enough.
    way, rounded = ("at_most", math.floor) if item["adds_failures"] else ("at_least", math.ceil)
    tenths = rounded(item["break_even_ratio"] * 10)
    return say.text(f"gains.{way}", break_even=say.fixed(tenths / 10, 1 if tenths % 10 else 0), **values)


def _conditions(item: Row, say: Wording) -> list[str]:
    sentences, added = [], item["added_downtime_hours"]
    if item["doubt"] and (item["is_change"] or item["model"] == "known"):
        expected = say.number(item["expected_failures"], 2)
        sentences.append(
            say.text(
                f"model_doubts.{item['doubt']}", count=say.count(item["complete_lives"]), expected=expected
            )
        )
    if item["min_reliability"] and item["distribution"] and item["action"] not in ("replace", "keep"):
        key = "floor_useless" if item["floor_hours"] else "floor_unreachable"
        sentences.append(
            say.text(
                f"reasons.{key}",
                floor=say.level(item["min_reliability"]),
                hours=say.hours(item["floor_hours"]),
            )
        )
    if added is not None and added > 0:
        key = (
            "adds_downtime_if"
            if item["preventive_hours"] is None and not item["adds_failures"]
            else "adds_downtime"
        )
        sentences.append(say.text(f"reasons.{key}", hours=say.number(added, 2)))
    if (item["saving_per_year"] or 0) < 0:
        sentences.append(say.text("reasons.adds_cost", amount=say.money(-item["saving_per_year"], 2)))
    if (
        item["planned_replacements"]
        and not item["planned_before"]
        and item["action"] in ("replace", "inspect")
    ):
        sentences.append(say.text("reasons.already_replaced", count=item["planned_replacements"]))
    if item["is_chronic"] and item["action"] == "replace":
        sentences.append(say.text("reasons.stopgap"))
    if item["timing"] == "calendar" and item["action"] == "replace":
        sentences.append(say.text("reasons.by_calendar"))
    if item["is_overhauled"]:
        sentences.append(say.text("reasons.overhauled"))
    if item["action"] == "find_failure" and item["today_hours"]:
        sentences.append(say.text("reasons.also_replace", hours=say.hours(item["today_hours"])))
    if item["action"] != "find_failure" and item["finding_hours"] and item["reason_code"] != "silent":
        sentences.append(say.text("reasons.also_test", hours=say.hours(item["finding_hours"])))
    if item["is_off_schedule"]:
        sentences.append(say.text("reasons.off_schedule", hours=say.hours(item["today_hours"])))
    if item["action"] == "keep" and (item["mandatory"] or item["safety"]):
        sentences.append(say.text("reasons.protected"))
    if item["action"] == "stop" and item["model"] != "known":
        sentences.append(say.text("reasons.watch"))
    return sentences


def costs(item: Row, say: Wording) -> str:
    """What a planned job and a failure are taken to cost, and on what ground."""
    if item["cost_unit"] != "currency":
        source = say.text("sources.assumed" if item["failure_source"] == "assumed" else "sources.register")
        return say.text("item.ratio_value", ratio=say.number(item["cost_ratio"]), source=source)
    return say.text(
        "item.costs_value",
        planned=say.money(item["preventive_cost"], 3),
        planned_source=say.text(f"sources.{item['preventive_source']}"),
        failure=say.money(item["failure_cost"], 3),
        failure_source=say.text(f"sources.{item['failure_source']}"),
    )
