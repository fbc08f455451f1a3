"""Advice in words: what to do, what the log shows, what the change would do, and what else to know.

The row is an item's, or that of like items together, whose figures are then their sums.
"""

import math

from .wording import Row, Wording

# The columns that a reason is made from.
FIELDS = """
    reason_code model objective conditional complete_lives pool_items today_hours direction cost_ratio saving_share
    break_even_ratio adds_failures proposed_chance proposed_saving early_failures late_failures failures
    preventive_hours min_reliability floor_hours max_unavailability doubt expected_failures added_downtime_hours
    saving_per_year planned_replacements is_change mandatory safety distribution action preventive_source
    planned_before finding_hours is_off_schedule is_overhauled is_chronic timing failures_before failures_after
    planned_after inspections_after
""".split()  # noqa: SIM905
_WHOLE = 1e-6
_AS_LOGGED = 0.03  # a log shows a schedule only to within this share
_UNIT_DAYS = {"years": 365.0, "months": 365 / 12, "weeks": 7.0, "days": 1.0}
_ROUND_THE_CLOCK = 0.95  # of the calendar's hours
_LONGEST_IN_HOURS = 48
_EVEN_CHANCE = 0.5
_UNSETTLED = ("unsettled", "unsettled_overhaul")
# These say nothing of the item's own failures, or give their number themselves.
_WITHOUT_RECORD = {"silent", "hidden", "unsafe", "never_failed", "equal_lives", "worsening", "changed"}


def action(item: Row, say: Wording, brief: bool = False) -> str:
    """What to do, as a heading. Advice that is still to be settled is a question."""
    if not item["interval_hours"]:
        order = say.text(f"actions.{item['reason_code']}")
    elif item["action"] == "replace" and item.get("work") not in (None, "replacement"):
        order = _work_done_early(item, say, interval(item, say, brief))
    else:
        is_less_often = item["action"] == "replace" and item.get("adds_failures")
        order = say.text(
            f"actions.{item['direction'] or ('replace_only' if is_less_often else item['action'])}",
            interval=interval(item, say, brief),
            today=_today(item, say),
        )
    return say.text("actions.question", job=say.continued(order)) if item.get("is_question") else order


def _work_done_early(item: Row, say: Wording, every: str) -> str:
    hours = item["mttr_hours"]
    if item["work"] != "repair" or not hours:
        return say.text(f"work.{item['work']}", interval=every)
    if hours < 1:
        return say.text(
            "work.repair_minutes", length=say.number(max(5, 5 * round(12 * hours))), interval=every
        )
    if hours < _LONGEST_IN_HOURS:
        return say.text("work.repair_hours", length=say.count(round(hours)), interval=every)
    return say.text("work.repair_days", length=say.count(round(hours / 24)), interval=every)


def _today(item: Row, say: Wording) -> str:
    """Today's interval, in the same terms as the advised one."""
    if not item["direction"]:
        return ""
    if not _runs_round_the_clock(item):
        return say.hours(item["today_hours"])
    days = item["interval_days"] * item["today_hours"] / item["interval_hours"]
    return _whole_span(days, say, _AS_LOGGED) or say.days(days)


def interval(item: Row, say: Wording, brief: bool = False) -> str:
    """In whole units of the calendar where it is so, and in running hours. `brief` gives those only if they differ."""
    hours = say.hours(item["interval_hours"])
    days = item["interval_days"]
    if days_range := item.get("interval_range_days"):
        return say.text("figures.span", first=say.days(days_range[0]), last=say.days(days_range[1]))
    if item.get("interval_usage"):
        unit = say.text(f"intervals.unit_{item['usage_unit']}")
        usage = say.number(item["interval_usage"], 2)
        return say.text("intervals.usage", usage=usage, unit=unit, days=say.days(days))
    if span := None if item["has_meter"] else _whole_span(days, say):
        is_enough = brief and _runs_round_the_clock(item)
        return span if is_enough else say.text("intervals.whole", span=span, hours=hours)
    return say.text("intervals.hours" if days < 2 else "intervals.about", hours=hours, days=say.days(days))


def _runs_round_the_clock(item: Row) -> bool:
    return not item["has_meter"] and item["interval_hours"] >= _ROUND_THE_CLOCK * 24 * item["interval_days"]


def _whole_span(days: float, say: Wording, tolerance: float = _WHOLE) -> str | None:
    for unit, length in _UNIT_DAYS.items():
        count = round(days / length)
        if count and abs(days / length / count - 1) < tolerance:
            return say.text(f"intervals.{unit}", count=count)
    return None


def reason(item: Row, say: Wording) -> str:
    """Why, and after it every condition that the advice rests on."""
    sentences = [record(item, say), finding(item, say)]
    if item["is_change"]:
        sentences += [effect(item, say), gain(item, say)]
    return " ".join(filter(None, [*sentences, *conditions(item, say)]))


def record(item: Row, say: Wording) -> str | None:
    """What the advice on one item rests on."""
    if _key(item) in _WITHOUT_RECORD:
        return None
    if item["model"] == "known":
        return say.text("record.known")
    own = say.text("record.own", count=int(item["failures"])) if item["failures"] else say.text("record.none")
    if (item["pool_items"] or 1) == 1 or not item["distribution"]:
        return own
    return f"{own} {say.text('record.pooled', count=item['pool_items'] - 1)}"


def finding(item: Row, say: Wording) -> str:
    """What those failures show."""
    key = _key(item)
    if key in _UNSETTLED:
        chance = say.odds(item["proposed_chance"])
        return say.text(f"reasons.{key}", saving=say.percent(item["proposed_saving"]), chance=chance)
    return say.text(
        f"reasons.{key}",
        count=item["complete_lives"],
        ratio=say.number(item["cost_ratio"], 2),
        early=say.count(item["early_failures"]),
        late=say.count(item["late_failures"]),
        floor=say.level(item["min_reliability"] or 0),
        limit=say.level(item["max_unavailability"]),
    )


def _key(item: Row) -> str:
    code = item["reason_code"]
    if code == "no_saving" and item["objective"] == "downtime":
        return "no_planned_hours" if item["preventive_hours"] is None else "no_saving_downtime"
    if code == "no_saving" and item["preventive_source"] == "built" and item["preventive_hours"] is None:
        return "no_planned_hours"
    if code == "too_few" and not item["failures"]:
        return "never_failed"
    if code == "wears_out" and (item["direction"] == "lengthen" or item["adds_failures"]):
        return "too_often"
    return str(code)


def effect(item: Row, say: Wording) -> str | None:
    """A year's failures and jobs, before and after a change."""
    if item["failures_before"] is None or item["failures_after"] is None:
        return None
    key = (
        "inspections" if item["inspections_after"] else "other_jobs" if item["planned_before"] else "new_jobs"
    )
    return say.text(
        f"effects.{key}",
        before=say.rate(item["failures_before"]),
        after=say.rate(item["failures_after"]),
        jobs_before=say.rate(item["planned_before"]),
        jobs=say.rate(item["planned_after"]),
        inspections=say.rate(item["inspections_after"]),
    )


def gain(item: Row, say: Wording) -> str | None:
    """What a change saves. On an assumed cost it claims no saving, and says when it would pay."""
    if item["conditional"]:
        return _when_it_pays(item, say)
    if (item["saving_share"] or 0) <= 0:
        return None
    key = "downtime" if item["objective"] == "downtime" else "cost"
    return say.text(
        f"gains.{key}", saving=say.percent(item["saving_share"]), ratio=say.number(item["cost_ratio"], 2)
    )


def _when_it_pays(item: Row, say: Wording) -> str:
    if item["break_even_ratio"] is None or item["break_even_ratio"] <= 0:
        return say.text("gains.at_any_cost")
    return say.text(
        "gains.at_most" if item["adds_failures"] else "gains.at_least", ratio=break_even(item, say)
    )


def break_even(item: Row, say: Wording) -> str:
    """Rounded to the safe side, so that the condition as printed is enough."""
    rounded = math.floor if item["adds_failures"] else math.ceil
    tenths = rounded(item["break_even_ratio"] * 10)
    return say.fixed(tenths / 10, 1 if tenths % 10 else 0)


def conditions(item: Row, say: Wording) -> list[str]:
    return [*warnings(item, say), *_remarks(item, say)]


def warnings(item: Row, say: Wording) -> list[str]:
    """What speaks against the advice."""
    sentences = []
    if item["doubt"] and (item["is_change"] or item["model"] == "known"):
        lives = say.count(item["complete_lives"])
        expected = say.number(item["expected_failures"], 2)
        sentences.append(say.text(f"model_doubts.{item['doubt']}", count=lives, expected=expected))
    if (item["added_downtime_hours"] or 0) > 0:
        is_assumed = item["preventive_hours"] is None and not item["adds_failures"]
        key = "adds_downtime_if" if is_assumed else "adds_downtime"
        sentences.append(say.text(f"reasons.{key}", hours=say.number(item["added_downtime_hours"], 2)))
    if (item["saving_per_year"] or 0) < 0:
        sentences.append(say.text("reasons.adds_cost", amount=say.money(-item["saving_per_year"], 2)))
    return sentences


def _remarks(item: Row, say: Wording) -> list[str]:
    name = item["action"]
    sentences = []
    if item["min_reliability"] and item["distribution"] and name not in ("replace", "keep"):
        key = "floor_useless" if item["floor_hours"] else "floor_unreachable"
        floor = say.level(item["min_reliability"])
        sentences.append(say.text(f"reasons.{key}", floor=floor, hours=say.hours(item["floor_hours"])))
    if item["planned_replacements"] and not item["planned_before"] and name in ("replace", "inspect"):
        sentences.append(say.text("reasons.already_replaced", count=item["planned_replacements"]))
    if item["is_chronic"] and name == "replace":
        sentences.append(say.text("reasons.stopgap"))
    if item["timing"] == "calendar" and name == "replace":
        sentences.append(say.text("reasons.by_calendar"))
    if item["is_overhauled"]:
        sentences.append(say.text("reasons.overhauled"))
    if name == "find_failure" and item["today_hours"]:
        sentences.append(say.text("reasons.also_replace", hours=say.hours(item["today_hours"])))
    if name != "find_failure" and item["finding_hours"] and item["reason_code"] != "silent":
        sentences.append(say.text("reasons.also_test", hours=say.hours(item["finding_hours"])))
    if item["is_off_schedule"]:
        sentences.append(say.text("reasons.off_schedule", hours=say.hours(item["today_hours"])))
    if name == "keep" and (item["mandatory"] or item["safety"]):
        sentences.append(say.text("reasons.protected"))
    if name == "stop" and item["model"] != "known":
        sentences.append(say.text("reasons.watch"))
    return sentences


def sureness(item: Row, say: Wording) -> str:
    """The chance that a change pays. Other advice has no chance, and gets its grade."""
    if item["model"] == "known" and item["is_change"]:  # a chance would only repeat the model that was given
        return say.text(f"sureness.known_{item['evidence']}")
    if item["reason_code"] in _UNSETTLED:
        return say.text("sureness.pays", chance=say.odds(item["proposed_chance"]))
    if item["chance_of_gain"] is None:
        return say.text(f"sureness.{item['evidence']}")
    # A floor can demand a job whose gain only the one chosen fit shows.
    if item["reason_code"] == "floor" and item["chance_of_gain"] < _EVEN_CHANCE:
        return say.text("sureness.floor_doubtful")
    key = "floor" if item["reason_code"] == "floor" else "conditional" if item["conditional"] else "pays"
    return say.text(f"sureness.{key}", chance=say.odds(item["chance_of_gain"]))


def timing(item: Row, say: Wording) -> str | None:
    """When to do the job. A question has no date yet."""
    if item["next_on"] is None or item["is_question"]:
        return None
    key = "overdue" if item["is_overdue"] else "first" if item["is_new"] else "next"
    return say.text(f"dates.{key}", day=say.day(item["next_on"]))


def costs(item: Row, say: Wording) -> str:
    """What a planned job and a failure are taken to cost, and on what ground."""
    if item["cost_unit"] != "currency":
        key = "ratio_assumed" if item["failure_source"] == "assumed" else "ratio_stated"
        return say.text(f"item.{key}", ratio=say.number(item["cost_ratio"]))
    return say.text(
        "item.costs_value",
        planned=say.money(item["preventive_cost"], 3),
        planned_source=say.text(f"sources.{item['preventive_source']}"),
        failure=say.money(item["failure_cost"], 3),
        failure_source=say.text(f"sources.{item['failure_source']}"),
    )
