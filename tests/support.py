"""Driving the product as its users do."""

import csv
import html
import io
import json
import os
import re
import socket
import sys
import tempfile
import textwrap
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader
from scipy import stats

from wearout.flows import warehouse
from wearout.flows.cli import main

ROOT = Path(__file__).parent.parent
WEAROUT = Path(sys.executable).with_name("wearout")
EXPORTS = ROOT / "tests/flows/ingest/exports"
SUBSTATION_LOG = ROOT / "data/substation/inbox/kerusakan-2006.csv"


def public(name):
    """Other people's data, which is not in this repository."""
    path = Path(os.environ.get("WEAROUT_PUBLIC_DATA", ROOT.parent / "shared")) / name
    if not path.exists():
        pytest.skip(f"{name} is not here; set WEAROUT_PUBLIC_DATA to the folder that holds it")
    return path


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def public_rows(name):
    return list(csv.DictReader(public(name).read_text().splitlines()))


def public_lives(name):
    """The failures and the suspensions of a file of intervals."""
    times = {"failure": [], "suspension": []}
    for row in public_rows(name):
        times[row.get("event", "failure")] += [float(row["time_to_failure_hours"])] * int(row.get("count", 1))
    return times["failure"], times["suspension"]


def shown(*figures):
    """Published figures, each to be met to the digits that it shows."""
    close = [
        pytest.approx(float(each), abs=0.5001 * 10.0 ** Decimal(each).as_tuple().exponent) for each in figures
    ]
    return tuple(close) if len(close) > 1 else close[0]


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


def typical(distribution, count=40):
    """A sample without sampling error, in an order without trend."""
    lives = distribution.ppf((np.arange(count) + 0.5) / count)
    return lives[(np.arange(count) * 17 + 3) % count]


def log_of(items, end=datetime(2024, 12, 31)):
    """Each item's last failure is at the end of the log."""
    text = "asset,component,start,end\n"
    for (asset, component), lives in items.items():
        start = datetime.fromtimestamp(end.timestamp() - (sum(lives) + 2 * len(lives)) * 3600)
        text += log_of_lives(lives, asset, component, start, header=False)
    return text


WEARS = typical(stats.weibull_min(2.5, scale=1000))
ITEM_LIVES = {
    ("Wears", "Part"): WEARS,
    ("Ageless", "Part"): typical(stats.expon(scale=900)),
    ("Early", "Part"): typical(stats.weibull_min(0.6, scale=600)),
    ("Worsening", "Part"): np.linspace(1700, 100, 40),
    ("Improving", "Part"): np.linspace(100, 1700, 40),
    ("Regular", "Part"): [900] * 40,
    ("Few", "Part"): [9000, 9500],
    ("Hinting", "Part"): [3200, 9500, 5200, 12000, 7000],
    ("Machine", ""): WEARS,
}


@cache
def _empty_warehouse():
    with tempfile.TemporaryDirectory() as name:
        with warehouse.changing(Path(name), create=True):
            pass
        return (Path(name) / "warehouse.duckdb").read_bytes()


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
        self._skip_migrations()
        return self.ok("ingest", self.write(f"exports/{name}", content))

    def refuses(self, content, name="log.csv"):
        return self.refused("ingest", self.write(f"exports/{name}", content))

    def run(self, content=None, *arguments):
        files = [] if content is None else [self.write("exports/log.csv", content)]
        return self.ok("run", *files, "--direct", *arguments)

    def analyse(self, content=None, period=None):
        """As far as the result tables, without the time that a PDF takes."""
        from wearout.flows.analyse.step import analyse
        from wearout.flows.ingest.step import ingest_for_report

        files = [] if content is None else [self.write("exports/log.csv", content)]
        self._skip_migrations()
        analyse(self.path, ingest_for_report(self.path, files, period))

    def _skip_migrations(self):
        if not (self.path / "warehouse.duckdb").exists():
            self.write("warehouse.duckdb", _empty_warehouse())

    def dicts(self, query, *arguments):
        return json.loads(self.ok("sql", query, *arguments, "--format", "json").out)

    def rows(self, query):
        return [tuple(row.values()) for row in self.dicts(query)]

    def column(self, query):
        return [value for (value,) in self.rows(query)]

    def one(self, query):
        [row] = self.rows(query)
        return row if len(row) > 1 else row[0]

    def html_pages(self, period=None):
        """Page one and the rest of the latest report as text, without the time that a PDF takes."""
        from wearout.flows.plant.folder import Plant
        from wearout.flows.report.contents import read_contents
        from wearout.flows.report.page import render
        from wearout.flows.wording import Wording

        plant, period = Plant.open(self.path), period or self.one("select max(period) from internal.periods")
        page = render(
            read_contents(self.path, period),
            plant.name,
            Wording(plant.settings.language, plant.settings.currency),
        )
        return [" ".join(html.unescape(re.sub(r"<[^>]*>", " ", part)).split()) for part in page.split("<nav")]

    def pages(self, period=None):
        [path] = (self.path / "reports").glob(f"{period or '*'}/report.pdf")
        return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]
