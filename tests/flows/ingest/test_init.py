"""`wearout init`: it writes the best reading, asks on a terminal, and leaves nothing to fill in."""

import io
import sys
import tomllib
from pathlib import Path

import pytest

from support import EXPORTS, SUBSTATION_LOG
from wearout.flows.cli.initialising import init_plant
from wearout.flows.errors import InputError
from wearout.flows.ingest.asking.starter import write_starter

PRODUCTION = Path(__file__).parent / "meaning/production-sheet.csv"
ORDERS = "asset,start,type,text\n" + "P1,03/04/2025,ZCR,Hose burst\nP1,03/05/2025,ZPR,Monthly service\n" * 2


def written(plant):
    return (plant.path / "plant.toml").read_text()


def test_init_then_run_needs_no_edit_and_page_one_names_the_guesses(plant):
    told = plant.ok("init", PRODUCTION).out
    assert "That gives 2 failures on 2 assets, 1.5 hours down, from 2025-03-14 to 2025-03-16." in told
    assert "GUESS" in written(plant)
    assert not (plant.path / "warehouse.duckdb").exists()
    plant.write("inbox/production-sheet.csv", PRODUCTION.read_bytes())
    plant.analyse(None)
    assert plant.one("select count(*), sum(ttr_hours) from failures") == (2, 1.5)
    assert "How production-sheet.csv is read rests on guesses (asset, kind, kinds)" in plant.html_pages()[0]
    assert plant.one("select name, basis from readings where meaning = 'asset'") == ("Work Center", "guess")


@pytest.mark.parametrize(
    "log",
    [SUBSTATION_LOG, *(EXPORTS / name for name in ("sap-notifications.csv", "maximo.csv", "hand-kept.xlsx"))],
    ids=lambda log: log.name,
)
def test_what_init_writes_for_a_known_log_changes_nothing(plant, reader, log):
    plain = reader.load(log.read_bytes(), log.name).file
    write_starter(plant.path, [log])
    assert "asset" in tomllib.loads(written(plant))["sources"][0]["columns"]
    reader.settings(written(plant))
    started = reader.load(log.read_bytes(), log.name).file
    assert started.records.equals(plain.records)
    assert started.notes.equals(plain.notes)


def test_init_adds_to_plant_toml_once_and_keeps_its_comments(plant):
    own = '# Our mill\r\nname = "Mill"  # as on the gate\r\n\r\n[policy]\r\ncost_ratio = 8\r\n'
    plant.write("plant.toml", own.encode())
    log = plant.write("IW39_2025-03.csv", ORDERS)
    assert write_starter(plant.path, [log]).is_changed
    assert (plant.path / "plant.toml").read_bytes().startswith(own.encode())
    [source] = tomllib.loads(written(plant))["sources"]
    assert (source["files"], source["date_order"]) == ("IW*.csv", "month-first")
    assert source["kinds"] == {"failure": ["ZCR"], "service": ["ZPR"]}
    assert not write_starter(plant.path, [log]).is_changed
    assert "is left as it is" in plant.refused("init")


def test_next_months_new_type_joins_the_old_ones(plant, reader):
    plant.settings('sources = [{ date_order = "day-first", kinds = { failure = ["ZCR"] } }]  # by hand')
    log = plant.write("orders.csv", ORDERS)
    write_starter(plant.path, [log])
    assert "# by hand" in written(plant)
    reader.settings(written(plant))
    assert reader.load(ORDERS, "orders.csv").orders("kind") == ["failure", "service"] * 2


@pytest.mark.slow
def test_every_commented_setting_that_init_writes_is_valid(plant):
    plant.ok("init")
    lines = written(plant).splitlines()
    plant.settings(
        "\n".join(
            line.removeprefix("# ") if " = " in line or line.startswith("# [") else line for line in lines
        )
    )
    assert plant.load("asset,start\nP1,2025-03-14").out.startswith("log.csv: 2 rows read: 1 loaded")


class Terminal(io.StringIO):
    def isatty(self):
        return True


def on_terminal(monkeypatch, plant, log, typed):
    screen = Terminal()
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdin", Terminal(typed))
        patch.setattr(sys, "stdout", screen)
        init_plant(plant.path, [log])
    return screen.getvalue()


@pytest.mark.slow
def test_on_a_terminal_the_guesses_are_asked_as_numbered_choices(monkeypatch, plant, reader):
    log = plant.write("orders.csv", ORDERS)
    write_starter(plant.path, [log])
    before = written(plant)
    with pytest.raises(InputError, match="nothing was written"):
        on_terminal(monkeypatch, plant, log, "")
    assert written(plant) == before
    # By that column; ask about each type; ZCR as guessed, ZPR a replacement; a slip; the day first.
    screen = on_terminal(monkeypatch, plant, log, "1\n2\n\n2\nx\n2\n")
    assert "  1. the month first\n  2. the day first" in screen
    assert "Type a number from 1 to 2" in screen
    reader.settings(written(plant))
    read = reader.load(ORDERS, "orders.csv")
    assert read.orders("kind", "started_at")[:2] == [
        ("failure", "2025-04-03T00:00:00"),
        ("replacement", "2025-05-03T00:00:00"),
    ]
    assert "guessed" not in read.codes


@pytest.mark.slow
def test_one_refusal_has_the_settings_for_every_file(plant):
    logs = [plant.write(f"{name}.csv", ORDERS.replace("P1", name)) for name in ("a1", "a2")]
    message = plant.refused("ingest", *logs, PRODUCTION)
    assert all(f"{log.name}: not loaded" in message for log in [*logs, PRODUCTION])
    plant.settings(message[message.index("[[sources]]") :])
    assert len(tomllib.loads(written(plant))["sources"]) == 2
    plant.ok("ingest", *logs, PRODUCTION)
    assert plant.one("select count(distinct asset) from failures") == 4


def test_cells_stay_text_in_plant_toml(plant, reader):
    log = (
        'Asset,Date,"Ty""pe\x1b"\n'
        + 'P1,2025-03-14,"Fault ""a"" \\ *"\nP1,2025-03-15,"Lunch\n[policy]"\n' * 2
    )
    write_starter(plant.path, [plant.write("a[1].csv", log)])
    reader.settings(written(plant))
    assert reader.load(log, "a[1].csv").orders("kind") == ["failure", "other"] * 2
