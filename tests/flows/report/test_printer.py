"""The second process that makes the PDF."""

import io
import sys

import pytest
from pypdf import PdfReader

from operating import copy_reported
from wearout.flows.report import printer


@pytest.fixture
def process(monkeypatch):
    with monkeypatch.context() as patch:
        patch.delitem(sys.modules, "weasyprint", raising=False)  # or else there would be no need of one
        standing = printer.standing_by()
        standing.__enter__()
    process = printer._PROCESS.get()
    yield process
    standing.__exit__(None, None, None)
    assert process.returncode is not None


def text_of(pdf):
    return PdfReader(io.BytesIO(pdf)).pages[0].extract_text()


def test_it_prints_page_after_page_and_gives_up_on_one_that_fetches_a_file(process, tmp_path):
    assert text_of(printer.print_aside("<p>Pump\nNº 1</p>", "").pdf).startswith("Pump Nº 1")
    second = printer.print_aside("<p>Fan \U00016a70</p><h1>Hidden</h1>", "h1 { display: none }")
    assert second.missing_characters == "\U00016a70"
    assert "Hidden" not in text_of(second.pdf)
    assert printer.print_aside(f'<img src="{(tmp_path / "logo.svg").as_uri()}">', "") is None


def test_the_report_is_written_although_the_printer_has_died(process, tmp_path):
    reported = copy_reported(tmp_path / "plant")
    process.kill()
    pdf = next(reported.path.glob("reports/*/report.pdf"))
    pdf.unlink()
    reported.run()
    assert "1 failures" in text_of(pdf.read_bytes())
