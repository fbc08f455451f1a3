import codecs
import csv
import io

import duckdb
import polars as pl
import pytest

AWKWARD = """
    update work_orders set description = 'Pompe à eau; "泵"', asset = '=1+1', cost = -1250.5,
        started_at = '2025-03-14 08:30:00.25'
"""


def test_every_public_table_is_written_as_parquet(substation, tmp_path):
    substation.ok("export", "--to", tmp_path)
    tables = [name for name, _ in substation.rows("tables") if name != "raw_rows"]
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(f"{name}.parquet" for name in tables)
    failures = pl.read_parquet(tmp_path / "failures.parquet")
    assert failures.height == 108
    assert failures.schema["failed_at"] == pl.Datetime
    assert failures["ttr_hours"].to_list() == substation.column("select ttr_hours from failures")


@pytest.mark.parametrize(
    ("options", "separator", "cost"), [([], ",", "-1250.5"), (["--decimal-comma"], ";", "-1250,5")]
)
def test_csv_keeps_its_accents_in_excel_and_runs_no_formula(reported, options, separator, cost):
    with duckdb.connect(reported.path / "warehouse.duckdb") as connection:
        connection.execute(AWKWARD)
    result = reported.ok("export", "work_orders", "--format", "csv", *options)
    [path] = (reported.path / "export").iterdir()
    assert result.out == f"{path}: 1 row\n"
    assert path.read_bytes().startswith(codecs.BOM_UTF8)
    [row] = csv.DictReader(io.StringIO(path.read_text(encoding="utf-8-sig")), delimiter=separator)
    assert row["description"] == 'Pompe à eau; "泵"'
    assert row["asset"] == "'=1+1"
    assert row["cost"] == cost
    assert row["started_at"] == "2025-03-14 08:30:00"


def test_a_query_for_excel_starts_with_the_mark_and_plain_csv_does_not(reported):
    assert reported.ok("sql", "select 'é' as a", "--format", "excel").out == "\ufeffa\né\n"
    assert reported.ok("sql", "select 'é' as a", "--format", "csv").out == "a\né\n"


def test_one_period_of_the_results_can_be_chosen(reported):
    with duckdb.connect(reported.path / "warehouse.duckdb") as connection:
        connection.execute("insert into pareto select * replace ('2025-02' as period) from pareto")
    for options, periods in [([], {"2025-02", "2025-03"}), (["--period", "2025-03"], {"2025-03"})]:
        reported.ok("export", "pareto", *options)
        assert set(pl.read_parquet(reported.path / "export/pareto.parquet")["period"]) == periods


def test_mistakes_write_nothing(reported):
    for arguments, told in [
        (["failure"], 'Did you mean "failures"?'),
        (["--period", "2024-01"], "has not been analysed"),
        (["--decimal-comma"], "Add --format csv"),
        (["--to", reported.path], "Name another folder"),
        (["--to", reported.path / "inbox"], "Name another folder"),
        (["--to", reported.path / "warehouse.duckdb"], "is a file"),
    ]:
        assert told in reported.refused("export", *arguments)
    assert not list(reported.path.rglob("*.parquet"))
