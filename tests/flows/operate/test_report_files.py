"""A period's files change together, also where a viewer holds one or the machine lacks Pango."""

import builtins
import re
import shutil

import pytest

from operating import open_in_a_viewer
from wearout.flows.errors import BlockedError
from wearout.flows.report import system_libraries
from wearout.flows.report.outputs import NoPdfError
from wearout.flows.report.step import report


def contents(plant, period="2025-03"):
    return {path.name: path.read_bytes() for path in (plant.path / "reports" / period).iterdir()}


@pytest.fixture
def no_pango(monkeypatch):
    real_import = builtins.__import__

    def failing(name, *arguments, **keywords):
        if name.startswith("weasyprint"):
            raise OSError("cannot load library 'libgobject-2.0-0': error 0x7e")
        return real_import(name, *arguments, **keywords)

    monkeypatch.setattr(builtins, "__import__", failing)


@pytest.mark.parametrize(("name", "code"), [("report.pdf", 5), ("tables.xlsx", 32)])
def test_a_file_that_is_open_in_a_viewer_keeps_both_as_they_were(reported, monkeypatch, name, code):
    earlier = {"report.pdf": b"earlier report", "tables.xlsx": b"earlier workbook"}
    for each, content in earlier.items():
        reported.write(f"reports/2025-03/{each}", content)
    with open_in_a_viewer(monkeypatch, name, code), pytest.raises(BlockedError) as caught:
        report(reported.path, "2025-03")
    assert f"{name} is open in another program" in str(caught.value)
    assert contents(reported) == earlier


@pytest.mark.slow
def test_without_pango_each_month_gets_a_page_that_stands_alone_and_the_run_exits_1(reported, no_pango):
    shutil.rmtree(reported.path / "templates")
    reported.write("templates/report.css", "h1::after { content: '</style><script>' }")
    result = reported.call("run", "--direct", "--period", "2025-03..2025-04")
    assert result.code == 1
    assert "report.html" in result.err
    assert "needs the Pango library" in result.err
    # The earlier PDF must not stay beside the new workbook.
    assert contents(reported).keys() == contents(reported, "2025-04").keys() == {"report.html", "tables.xlsx"}
    page = contents(reported)["report.html"].decode()
    assert "March 2025" in page
    assert "--accent:" in page
    assert page.count("</style>") == 1
    addresses = re.findall(r"""(?:url\(|src=|href=)["']?(.{5})""", page)
    assert "data:" in addresses
    assert all(address.startswith(("data:", "#")) for address in addresses)


@pytest.mark.slow
def test_the_page_goes_once_there_is_a_pdf(reported, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("wearout.flows.report.step.can_make_pdf", lambda: False)
        with pytest.raises(NoPdfError):
            report(reported.path, "2025-03")
    report(reported.path, "2025-03")
    assert contents(reported).keys() == {"report.pdf", "tables.xlsx"}


@pytest.mark.parametrize(("platform", "told"), [("win32", "MSYS2"), ("darwin", "brew install pango")])
def test_each_system_is_told_its_own_way_to_get_pango(monkeypatch, platform, told):
    with monkeypatch.context() as patch:
        patch.setattr("sys.platform", platform)
        advice = system_libraries.advice()
    assert told in advice
