"""Driving the product as its users do."""

import io
import json
import os
import textwrap
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from pypdf import PdfReader

from wearout.flows.cli import main

ROOT = Path(__file__).parent.parent
EXPORTS = ROOT / "tests/flows/ingest/exports"
SUBSTATION_LOG = ROOT / "data/substation/inbox/kerusakan-2006.csv"


def public(name):
    """Other people's data, which is not in this repository."""
    path = Path(os.environ.get("WEAROUT_PUBLIC_DATA", ROOT.parent / "shared")) / name
    if not path.exists():
        pytest.skip(f"{name} is not here; set WEAROUT_PUBLIC_DATA to the folder that holds it")
    return path


@dataclass
class Result:
    code: int
    out: str
    err: str


def wearout(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        code = main([str(argument) for argument in arguments])
    return Result(code, out.getvalue(), err.getvalue())


def log_of_lives(
    lives, asset="Pump", component="Seal", start=datetime(2020, 1, 1), repair_hours=2, header=True
):
    """A log whose first failure opens the first life, and whose other failures end these."""
    lines = ["asset,component,start,end"] if header else []
    for hours in [0, *lives]:
        start += timedelta(hours=hours)
        end = start + timedelta(hours=repair_hours)
        lines.append(f"{asset},{component},{start:%Y-%m-%d %H:%M:%S},{end:%Y-%m-%d %H:%M:%S}")
        start = end
    return "\n".join(lines) + "\n"


class PlantFolder:
    def __init__(self, path):
        self.path = path

    def write(self, name, content):
        path = self.path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(
            content if isinstance(content, bytes) else textwrap.dedent(content).lstrip("\n").encode()
        )
        return path

    def settings(self, text):
        self.write("plant.toml", text)

    def call(self, *arguments):
        return wearout(*arguments, "--plant", self.path)

    def ok(self, *arguments):
        result = self.call(*arguments)
        assert result.code == 0, result.err
        return result

    def refused(self, *arguments):
        """The message of a user's mistake, which must leave the warehouse as it was."""
        warehouse = self.path / "warehouse.duckdb"
        before = warehouse.read_bytes() if warehouse.exists() else None
        result = self.call(*arguments)
        assert (result.code, result.out) == (2, ""), result
        assert "Traceback" not in result.err
        assert (warehouse.read_bytes() if warehouse.exists() else None) == before
        return result.err

    def load(self, content, name="log.csv"):
        return self.ok("ingest", self.write(f"exports/{name}", content))

    def refuses(self, content, name="log.csv"):
        return self.refused("ingest", self.write(f"exports/{name}", content))

    def run(self, content=None, *arguments):
        files = [] if content is None else [self.write("exports/log.csv", content)]
        return self.ok("run", *files, "--direct", *arguments)

    def analyse(self, content, period=None):
        """As far as the result tables, without the time that a PDF takes."""
        from wearout.flows.analyse.step import analyse
        from wearout.flows.ingest.step import ingest_for_report

        files = [] if content is None else [self.write("exports/log.csv", content)]
        analyse(self.path, ingest_for_report(self.path, files, period))

    def dicts(self, query, *arguments):
        return json.loads(self.ok("sql", query, *arguments, "--format", "json").out)

    def rows(self, query):
        return [tuple(row.values()) for row in self.dicts(query)]

    def column(self, query):
        return [value for (value,) in self.rows(query)]

    def one(self, query):
        [row] = self.rows(query)
        return row if len(row) > 1 else row[0]

    def pages(self, period=None):
        [path] = (self.path / "reports").glob(f"{period or '*'}/report.pdf")
        return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]
