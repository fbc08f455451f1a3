import csv
import subprocess
import sys

import pytest

from operating import shorten_report
from support import SUBSTATION_LOG, PlantFolder, wearout

COMMANDS = ["run", "demo", "init", "ingest", "unload", "sql", "explain", "export", "schedule"]
SAVED = [
    "actions",
    "bad-actors",
    "findings",
    "loads",
    "monthly-kpis",
    "repeat-failures",
    "set-aside",
    "tables",
]


def test_help():
    assert all(command in wearout("--help").out for command in COMMANDS)
    assert all("--plant" in wearout(command, "--help").out for command in COMMANDS)
    assert all(name in wearout("sql", "--help").out for name in [*SAVED, "asset-history ASSET"])


@pytest.mark.parametrize(
    "arguments", [["fly"], ["run", "--perod", "2025-03"], ["sql"], ["sql", "select 1", "--format", "xml"]]
)
def test_a_mistyped_command_exits_2(arguments):
    result = wearout(*arguments)
    assert (result.code, result.out) == (2, "")
    assert "Error" in result.err


def test_the_summary_has_the_top_actions_and_the_path(substation):
    lines = substation.result.out.splitlines()
    assert lines[1].startswith("1. Trafo · Tap Changer – ")
    assert lines[-1] == f"Report: {substation.path / 'reports/2006-12/report.pdf'}"
    assert "Analysing 2006-12" in substation.result.err


@pytest.mark.slow
def test_mistakes_leave_the_warehouse_as_it_was(plant):
    plant.load("asset,start\nP1,2025-03-14")
    new = plant.write("new.csv", "asset,start\nP1,2025-04-14")
    for arguments, told in [
        ([plant.path / "absent.csv"], "absent.csv: there is no such file"),
        ([plant.path / "exports"], "this is a folder"),
        ([plant.write("empty.csv", "")], "empty.csv: the file is empty"),
        (
            [plant.write("photo.csv", b"\x89PNG\r\n\x1a\n" + bytes(range(200)))],
            "photo.csv: this is not a table",
        ),
        ([plant.write("notes.csv", "milk,eggs\n1,2")], "not recognised as a log"),
        (["--period", "2025-13"], '"2025-13" is not a month. Write it as YYYY-MM'),
        (["--period", ""], "is not a month"),
        (["--period", "../../x"], "is not a month"),
        (["--period", "2999-01"], "has not begun"),
        (["--period", "2024-12"], "The log begins in 2025-03"),
    ]:
        assert told in plant.refused("run", new, *arguments, "--direct")
    assert not (plant.path / "reports").exists()


def test_nothing_is_created_where_there_is_nothing_to_do(plant):
    assert "No log is loaded" in plant.refused("run")
    assert "There is no warehouse" in plant.refused("sql", "select 1")
    assert "There is no warehouse" in plant.refused("unload", "log.csv")
    assert 'Did you mean "substation"?' in plant.refused("demo", "substaton")
    assert not plant.path.exists()
    assert "is a file" in wearout("ingest", SUBSTATION_LOG, "--plant", SUBSTATION_LOG).err


@pytest.mark.slow
def test_demo_keeps_edits_and_stays_out_of_a_real_plant(plant, tmp_path, monkeypatch):
    plant.settings('name = "Mine"')
    assert "already holds other files" in plant.refused("demo", "--direct")
    monkeypatch.chdir(tmp_path)
    example = PlantFolder(tmp_path / "water-plant")
    example.write("items.csv", (SUBSTATION_LOG.parents[2] / "water-plant/items.csv").read_bytes())
    shorten_report(example).settings('name = "Edited"')
    assert wearout("demo", "water-plant", "--direct").code == 0
    assert "Edited" in example.pages()[0]


def test_sql_formats(substation):
    query = "select '=1+1' as a, -1.5::decimal(3, 1) as b, null as c, date '2025-03-14' as d, 'nan'::double as e, e'x\\ny' || chr(27) as a"
    assert substation.dicts(query) == [
        {"a": "=1+1", "b": -1.5, "c": None, "d": "2025-03-14", "e": None, "a_1": "x\ny\x1b"}
    ]
    [_, row] = csv.reader(substation.ok("sql", query, "--format", "csv").out.splitlines(keepends=True))
    assert row[:4] == ["'=1+1", "-1.5", "", "2025-03-14"]
    assert substation.ok("sql", query).out.splitlines()[2].split() == [
        "=1+1",
        "-1.5",
        "2025-03-14",
        "nan",
        "x\\ny\\x1b",
    ]
    assert substation.dicts("-- nothing\nselect now() as t where false") == []


@pytest.mark.parametrize(
    "query",
    [
        "delete from failures",
        "create table mine as select 1",
        "copy failures to '{}'",
        "attach '{}'",
        "set enable_external_access = true",
    ],
)
def test_sql_changes_nothing(substation, tmp_path, query):
    assert "The query failed" in substation.refused("sql", query.format(tmp_path / "out"))
    assert not (tmp_path / "out").exists()


def test_sql_mistakes(substation):
    assert "failed_at" in substation.refused("sql", "select faild_at from failures")
    assert 'Did you mean "bad-actors"?' in substation.refused("sql", "bad-actor")
    assert "wearout sql asset-history ASSET" in substation.refused("sql", "asset-history")
    assert "The query is empty" in substation.refused("sql", " ")


def test_saved_queries(substation):
    answers = {name: substation.dicts(name) for name in SAVED}
    assert answers["bad-actors"][0]["component"] == answers["actions"][0]["component"] == "Tap Changer"
    assert [row["failures"] for row in answers["monthly-kpis"]][:2] == [12, 8]
    assert (
        answers["repeat-failures"] == substation.dicts("select * from failures where ttf_hours <= 168") == []
    )
    assert all(row["comment"].startswith("One row per") for row in answers["tables"])
    assert len(substation.dicts("asset-history", "rak tr")) == 14
    assert substation.dicts("asset-history", "' or 1=1 --") == []


def test_sql_imports_neither_prefect_nor_polars(substation):
    script = "import sys; from wearout.flows.cli import main; print(main(sys.argv[1:]), {'prefect', 'polars'} & set(sys.modules))"
    command = [sys.executable, "-c", script, "sql", "loads", "--plant", substation.path]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert result.stdout.splitlines()[-1] == "0 set()"


def test_explain_walks_from_the_rows_to_the_advice(substation):
    told = substation.ok("explain", "trafo", "tap changer").out
    steps = [
        "Source rows",
        "kerusakan-2006.csv",
        "Lives",
        " 514 ",
        "Trend",
        "Pooling",
        "Fits",
        "lognormal",
        "Policies",
        "Advice",
        "every 10 days",
    ]
    assert sorted(steps, key=told.index) == steps
    assert substation.one("select reason from recommendations where rank = 1") in told
    assert substation.ok("explain", "Trafo").out.count("Source rows") == 5
    assert 'Did you mean "Tap Changer"?' in substation.refused("explain", "Trafo", "Tap Charger")
    assert "wearout run --period 2006-05" in substation.refused("explain", "Trafo", "--period", "2006-05")
