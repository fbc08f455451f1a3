"""`wearout run --scheduled`: what it makes up, what it tries again, and what it tells the operator."""

from contextlib import ExitStack
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from operating import LAST, log, open_in_a_viewer, shorten_report
from support import PlantFolder
from wearout.flows import scheduled, steps
from wearout.flows.errors import BlockedError, UndeliveredError
from wearout.flows.report.outputs import NoPdfError

pytestmark = pytest.mark.slow

MANAGER = ["manager@example.com"]
PLANNER = ["planner@example.com"]
OPERATOR = ["operator@example.com"]


@pytest.fixture
def behind(plant, mailbox):
    """A plant whose last analysis is of three months ago."""
    shorten_report(plant).settings(mailbox.settings)
    plant.analyse(log(LAST.plus(-2)))
    return plant


def test_a_scheduled_run_makes_up_missed_months_and_tries_again(behind, mailbox):
    behind.write("inbox/new.csv", log(LAST.plus(-1)))
    mailbox.message_replies = ["451 Try again"]
    # The second try would only analyse and write the same again.
    scheduled.run_scheduled(
        behind.path, replace(steps.DIRECT, analyse=cache(steps.analyse), report=cache(steps.report))
    )
    assert behind.rows("select period, outcome from runs order by started_at") == [
        (str(LAST.plus(-1)), "failed"),
        (str(LAST), "succeeded"),
        (str(LAST.plus(-1)), "succeeded"),
        (str(LAST), "succeeded"),
    ]
    latest, made_up = (message.get_body().get_content() for _, message in mailbox.messages)
    assert "had 1 failure" in made_up
    assert "The log does not cover" in latest


def test_a_dead_address_holds_up_nobody_and_a_file_left_out_is_told(behind, mailbox):
    behind.write("inbox/new.csv", log(LAST.plus(-1), LAST))
    behind.write("inbox/list.csv", "milk,eggs\n1,2")
    mailbox.recipient_replies = {"planner@example.com": "550 No such user"}
    assert behind.call("run", "--scheduled", "--direct").code == 1
    assert mailbox.recipients() == [MANAGER, MANAGER, OPERATOR]
    assert "refused planner@example.com. The others have" in mailbox.messages[-1][1].get_content()

    mailbox.recipient_replies.clear()
    mailbox.messages.clear()
    # The reports are written, so only the choice of months and the delivery are at stake.
    scheduled.run_scheduled(
        behind.path, replace(steps.DIRECT, analyse=lambda *_: None, report=lambda *_: Path())
    )
    assert mailbox.recipients() == [PLANNER, PLANNER, OPERATOR]
    assert "list.csv" in mailbox.messages[-1][1].get_content()


@pytest.mark.parametrize(
    ("register", "key", "told"),
    [("P1,dear", "", 'failure_cost is "dear"'), ("P1,5", "colour = 1", '"email.colour" is not a setting')],
)
def test_a_failed_scheduled_run_tells_the_operator(plant, mailbox, register, key, told):
    plant.settings(mailbox.settings + key)
    plant.write("items.csv", f"asset,failure_cost\n{register}")
    plant.refused("run", "--scheduled", "--direct")
    [(recipients, message)] = mailbox.messages
    assert recipients == OPERATOR
    assert told in message.get_content()


@pytest.mark.parametrize(
    ("error", "tries"),
    [
        (BlockedError("in use"), 3),
        (OSError("disk full"), 3),
        (UndeliveredError("451", may_pass=True), 3),
        (UndeliveredError("552", may_pass=False), 1),
        (NoPdfError("no Pango"), 1),
    ],
    ids=str,
)
def test_only_what_may_pass_is_tried_again(plant, mailbox, error, tries):
    plant.settings(mailbox.settings)
    calls = []

    def failing(*arguments):
        calls.append(arguments)
        raise error

    with pytest.raises(type(error)):
        scheduled.run_scheduled(plant.path, replace(steps.DIRECT, ingest=failing))
    assert len(calls) == tries
    assert mailbox.recipients() == [OPERATOR]


def test_it_waits_for_an_export_that_is_being_copied_and_a_viewer_that_is_open(tmp_path, monkeypatch):
    plant = shorten_report(PlantFolder(tmp_path))
    export = plant.write("inbox/log.csv", log(LAST))
    with ExitStack() as copying, ExitStack() as viewing:
        copying.enter_context(export.open("ab"))
        viewing.enter_context(open_in_a_viewer(monkeypatch, "report.pdf"))
        warnings = []

        def one_obstacle_goes(message):
            if "Trying again" in message:
                warnings.append(message)
                (copying if len(warnings) == 1 else viewing).close()

        monkeypatch.setattr("wearout.flows.progress.warn", one_obstacle_goes)
        plant.settings("[schedule]\nretry_seconds = 0")
        plant.ok("run", "--scheduled", "--direct")
    assert "log.csv is still being copied" in warnings[0]
    assert "report.pdf is open in another program" in warnings[1]
    assert "1 failures" in plant.pages(str(LAST))[0]
