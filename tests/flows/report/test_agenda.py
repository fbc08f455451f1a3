"""The rules of page one, on a few given rows of the result tables."""

from datetime import date, datetime

import polars as pl
import pytest

from wearout.flows import models, warehouse

PERIOD = "2024-12"
FIRST_DAY = date(2025, 1, 1)
ADVICE = {
    "asset": "Pump",
    "component": "Seal",
    "action": "replace",
    "reason_code": "wears_out",
    "evidence": "strong",
    "reason": "",
    "is_change": True,
    "is_quiet": False,
    "conditional": False,
    "safety": False,
    "critical": False,
    "adds_failures": False,
    "cost_unit": "currency",
    "objective": "cost",
    "cost_ratio": 5.0,
    "preventive_source": "log",
    "failure_source": "log",
    "failures": 10,
    "complete_lives": 9,
    "suspensions": 1,
    "planned_replacements": 0,
    "loss_share": 0.1,
    "saving_share": 0.5,
    "interval_hours": 2400.0,
    "interval_days": 100.0,
    "proposed_saving": 0.5,
}
INVESTIGATE = {
    "action": "investigate",
    "reason_code": "bad_actor",
    "is_change": False,
    "interval_hours": None,
}
ASSUMED = {"conditional": True, "preventive_source": "assumed", "failure_source": "assumed"}
LOSS = {
    "kind": "bad_actor",
    "direction": "worse",
    "asset": "Fan",
    "items": 1,
    "since": date(2024, 1, 1),
    "evidence": "strong",
    "p": 0.0,
    "next_step": "",
    "reason": "",
    "is_quiet": False,
    "share_of_losses": 0.1,
}


@pytest.fixture(scope="module")
def ruled(tmp_path_factory):
    with warehouse.changing(tmp_path_factory.mktemp("rules"), create=True) as draft:
        draft.set_variables(period=PERIOD, cutoff=datetime(2025, 1, 1))

        def store(table, rows, period=PERIOD):
            columns = draft.columns(table)
            frame = (
                pl.DataFrame(rows, infer_schema_length=None)
                if rows
                else pl.DataFrame(schema={columns[0]: pl.String})
            )
            draft.publish_frame(
                table,
                frame.select(
                    name for name in frame.columns if name in columns and frame[name].dtype != pl.Null
                ),
                period,
            )

        def ask(query, advice=(), losses=(), accepted=(), failures=()):
            items = [ADVICE | {"rank": rank} | row for rank, row in enumerate(advice, 1)]
            found = [LOSS | {"rank": rank} | row for rank, row in enumerate(losses, 1)]
            store("recommendations", items)
            store("internal.item_results", items)
            store("opportunities", [row | {"details": f'{{"form": "{row["kind"]}"}}'} for row in found])
            store(
                "follow_ups",
                [ADVICE | {"planned_jobs": 0, "verdict": "", "decided_on": day} for day in accepted],
            )
            order = {"asset": "Pump", "component": "Seal", "orders": 1, "source_file": "", "source_row": 1}
            store("failures", [order | {"work_done": work} for work in failures], period=None)
            models.forget(draft)
            models.build(
                draft, "internal.job_terms", "internal.agenda", "internal.cost_questions", period=PERIOD
            )
            return draft.ask(query)[1]

        yield ask


@pytest.fixture
def page_one(ruled):
    def lines(advice=(), losses=()):
        name = "coalesce('loss ' || opportunity_rank, 'advice ' || item_rank)"
        query = f"select {name} from internal.agenda where is_on_page_one order by place"
        return [line for (line,) in ruled(query, advice, losses)]

    return lines


def test_a_burst_comes_first_then_safety_then_money_and_then_the_rest(page_one):
    advice = [
        {"asset": "A", "saving_per_year": 500},
        {"asset": "B", "loss_share": 0.9},
        {"asset": "C", "action": "redesign", "reason_code": "unsafe", "is_change": False, "safety": True},
    ]
    losses = [{"cost_per_year": 900}, {"kind": "burst", "cost_per_year": 10}]
    assert page_one(advice, losses) == ["loss 2", "advice 3", "loss 1", "advice 1", "advice 2"]


def test_a_large_loss_without_money_displaces_a_small_saving(page_one):
    advice = [{"asset": name, "saving_per_year": 10, "loss_share": 0.001} for name in "ABCDE"]
    assert page_one(advice, [{"share_of_losses": 0.4}])[-1] == "loss 1"


def test_a_third_loss_of_one_kind_gives_way_to_something_different(page_one):
    alike = [{"asset": name, "cost_per_year": 1000} for name in "ABCDE"]
    others = [{"kind": kind, "cost_per_year": 10} for kind in ("change", "slow_repairs", "repeat_failures")]
    assert page_one(losses=alike + others) == ["loss 1", "loss 2", "loss 6", "loss 7", "loss 8"]
    assert len(page_one(losses=alike)) == 5


def test_what_was_rejected_or_has_got_better_or_failed_too_seldom_is_no_line(page_one):
    advice = [{"is_quiet": True}, {"action": "collect_data", "reason_code": "too_few", "is_change": False}]
    assert page_one(advice, [{"is_quiet": True}, {"direction": "better"}]) == []


def test_advice_to_investigate_shows_only_where_no_opportunity_says_it(page_one):
    advice = [INVESTIGATE, INVESTIGATE | {"asset": "Mill"}]
    assert page_one(advice, [{"asset": "Pump", "component": "Seal"}]) == ["loss 1", "advice 2"]


def test_a_schedule_on_a_chronic_fault_is_its_stopgap(ruled):
    query = "select opportunity_rank, stopgap_for, is_on_page_one from internal.agenda order by 1"
    rows = ruled(query, [{}], [{"kind": "chronic_fault", "asset": "Pump", "component": "Seal"}])
    assert rows == [(1, None, True), (None, 1, False)]


def test_like_items_are_one_line_with_their_sums_and_the_strictest_condition(ruled):
    pumps = [
        {
            "asset": name,
            "like_class": "Pump",
            "saving_per_year": 100,
            "interval_hours": hours,
            "break_even_ratio": ratio,
        }
        for name, hours, ratio in (("A", 1200.0, 2.0), ("B", 2400.0, 3.0), ("C", 2400.0, 2.5))
    ]
    columns = "item_rank, item_ranks, other_intervals, failures, saving_per_year, break_even_ratio"
    assert ruled(f"select {columns} from internal.agenda", pumps) == [(2, [1, 2, 3], 1, 30, 300, 3)]


def test_the_questions_share_one_line(page_one):
    assert page_one([ASSUMED | {"asset": name, "added_downtime_hours": 3} for name in "ABC"]) == ["advice 1"]


@pytest.mark.parametrize(
    ("advice", "accepted", "is_question"),
    [
        (ASSUMED | {"added_downtime_hours": 3}, [], True),
        (ASSUMED | {"added_downtime_hours": 3}, [date(2024, 11, 5)], False),
        (ASSUMED | {"added_downtime_hours": -3}, [], False),
        ({"added_downtime_hours": 3}, [], False),
    ],
)
def test_a_question_rests_on_an_assumed_cost_and_adds_downtime(ruled, advice, accepted, is_question):
    assert ruled("select is_question from internal.job_terms", [advice], accepted=accepted) == [
        (is_question,)
    ]


@pytest.mark.parametrize(
    ("advice", "accepted", "next_on", "is_overdue"),
    [
        ({}, [], FIRST_DAY, False),
        ({"due_on": date(2025, 3, 1)}, [], date(2025, 3, 1), False),
        ({}, [date(2024, 11, 5)], date(2024, 11, 5), True),
        ({}, [date(2024, 6, 5)], date(2024, 10, 1), True),
        ({"action": "keep"}, [], date(2024, 10, 1), True),
        ({"direction": "lengthen", "today_hours": 1200.0}, [], date(2024, 10, 1), True),
        # Today's schedule of 150 days asked for it 50 days after the advised one. One of 200 days has not yet.
        ({"direction": "shorten", "today_hours": 3600.0}, [], date(2024, 11, 20), True),
        ({"direction": "shorten", "today_hours": 4800.0}, [], FIRST_DAY, False),
    ],
)
def test_only_a_job_that_the_plant_has_or_accepted_is_overdue(ruled, advice, accepted, next_on, is_overdue):
    given = {"due_on": date(2024, 10, 1)} | advice
    rows = ruled("select next_on, is_overdue from internal.job_terms", [given], accepted=accepted)
    assert rows == [(next_on, is_overdue)]


@pytest.mark.parametrize(
    ("advice", "logged", "work"),
    [
        ({"mttr_hours": 2.0}, [], "repair"),
        ({"mttr_hours": 2.0}, ["replacement", "replacement", "repair"], "replacement"),
        ({"mttr_hours": 2.0}, ["adjustment", "adjustment", "replacement"], "adjustment"),
        ({"mttr_hours": 2.0, "planned_replacements": 3}, [], "replacement"),
        ({}, [], "replacement"),
    ],
)
def test_a_job_is_named_for_the_work_that_the_log_shows(ruled, advice, logged, work):
    assert ruled("select work from internal.job_terms", [advice], failures=logged) == [(work,)]


def test_at_most_twenty_costs_are_asked_for_and_none_that_is_known_or_decides_nothing(ruled):
    query = "select asset, component, items from internal.cost_questions order by place"
    parts = [ASSUMED | {"component": f"Part {number}", "loss_share": number / 1000} for number in range(30)]
    assert ruled(query, parts) == [("Pump", f"Part {number}", 1) for number in range(29, 9, -1)]
    ageless = ASSUMED | {"conditional": False, "action": "run_to_failure", "reason_code": "no_wear_out"}
    assert ruled(query, [{}, ageless]) == []


def test_one_row_asks_for_a_part_on_all_machines_unless_that_would_overrule_a_known_cost(ruled):
    query = "select asset, items from internal.cost_questions order by place"
    seals = [ASSUMED | {"asset": name} for name in "ABC"]
    assert ruled(query, seals) == [(None, 3)]
    assert ruled(query, [*seals, {"asset": "D"}]) == [("A", 1), ("B", 1), ("C", 1)]
