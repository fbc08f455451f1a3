"""The walk-through and the guides, done as a reader does them: one step after the other, in one folder."""

import re
import shlex
import shutil
from datetime import datetime

import pytest

from support import ROOT, wearout

pytestmark = pytest.mark.slow

# A block, and the file name that ends the sentence before it.
BLOCK = re.compile(r"(?:`([\w/]+\.csv)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


def run_line(line):
    program, *arguments = shlex.split(line)
    if program == "cp":
        shutil.copy(ROOT / arguments[0], arguments[1])
        return ""
    assert program == "wearout"
    result = wearout(*arguments)
    assert result.code == 0, (line, result.err)
    return result.out + result.err


def test_every_command_works_and_prints_what_the_page_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # So that the scheduled run has one month to report.
    monkeypatch.setattr("wearout.flows.plant.settings.plant.Settings.now", lambda _: datetime(2025, 1, 20))
    outputs, everything = 0, ""
    for page in ("getting-started", "guides"):
        text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
        for file_name, language, block in BLOCK.findall(text):
            if language == "csv":
                (tmp_path / file_name).write_text(block, encoding="utf-8")
            elif language == "sh":
                printed = "".join(map(run_line, block.splitlines()))
                everything += printed
            elif language == "output":
                outputs += 1
                assert [line for line in block.splitlines() if line not in printed] == [], printed
        for quoted in re.findall(r"^> (.*)", text, re.MULTILINE):
            assert quoted in everything
    assert outputs == 4
    assert (tmp_path / "mill/export/failures.parquet").exists()
