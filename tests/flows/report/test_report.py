import hashlib
import html
import io
import re
import shutil
from collections import Counter
from datetime import date

import duckdb
import pytest
from pypdf import PdfReader
from weasyprint.urls import FatalURLFetchingError

from support import SUBSTATION_LOG, WEARS, log_of
from wearout.flows.errors import InputError
from wearout.flows.messages import Catalogue, catalogue
from wearout.flows.report import system_libraries
from wearout.flows.report.contents import read_contents, read_summary
from wearout.flows.report.fonts import font_advice
from wearout.flows.report.page import render
from wearout.flows.report.pdf import to_pdf
from wearout.flows.report.step import report
from wearout.flows.report.summary import as_text
from wearout.flows.wording import Wording


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def repeated_sentences(text):
    sentences = Counter(re.split(r"(?<=[.?]) ", text))
    return [sentence for sentence, count in sentences.items() if count > 1]


@pytest.fixture(scope="module")
def pages(substation):
    return substation.pages()


def test_the_substation_is_told_to_find_causes_and_is_given_no_order_on_an_assumed_cost(pages):
    """The log has 22 failures of the tap changer in 365 days, and no costs."""
    first = pages[0]
    assert "Trafo · Tap Changer – Find out why it fails every 17 days" in first
    assert "Trafo · Lilitan Primer – Find out why" in first
    assert re.search(r"Would it pay to do the \d+-(hour|minute) repair early", first)
    assert first.count("Trafo · Tap Changer") == 1
    assert first.count("items.csv") == 1
    assert "unknown" not in first
    assert not re.search("Replace every|verdue|saves|without a failure", " ".join(pages[:4]))
    assert repeated_sentences(first) == []


def test_the_terminal_and_the_mail_tell_the_lines_of_page_one(substation, pages):
    mail = as_text(read_summary(substation.path, "2006-12"), Wording("en"))
    headings = re.findall(r"^\d\. (.*?)\.?$", substation.result.out, re.MULTILINE)
    assert len(headings) == 5
    assert sorted(headings, key=pages[0].index) == sorted(headings, key=mail.index) == headings


def test_the_managers_part_comes_first_and_is_short(pages):
    engineers = next(number for number, page in enumerate(pages[2:], 2) if "For the engineer" in page)
    assert engineers <= 6
    text = " ".join(pages).partition("Questions to settle")[2]
    headings = [
        "Before and after",
        "Key figures",
        "For the engineer",
        "Where the losses are",
        "Rows set aside",
    ]
    assert sorted(headings, key=text.index) == headings


def test_the_figures_are_those_of_the_tables(substation, pages):
    text = " ".join(pages)
    query = "select asset, sum(failures), sum(downtime_hours), sum(operating_hours) / sum(required_hours) from kpis group by 1"
    for asset, failures, downtime, availability in substation.rows(query):
        assert re.search(
            rf"{re.escape(asset)} Jan 2006 to Dec 2006 {failures} {downtime:.1f} \S+ \S+ {availability:.2%}",
            text,
        )
    for before, after in substation.rows(
        "select availability_before, availability_after from recommendations order by rank limit 5"
    ):
        assert f"Availability {before:.2%} {after:.2%}" in text


def test_each_critical_item_has_its_page(substation, pages):
    item_pages = " ".join(page for page in pages if "Life model" in page)
    critical = substation.column(
        "select asset || ' · ' || component from pareto where critical and component is not null"
    )
    assert len(critical) > 3
    assert all(name in item_pages for name in critical)


def test_every_word_comes_from_the_catalogue(substation, monkeypatch):
    monkeypatch.setattr(Catalogue, "text", lambda *_, **__: "§")
    monkeypatch.setattr(Wording, "month", lambda *_: "§")
    monkeypatch.setattr(Wording, "day", lambda *_: "§")
    monkeypatch.setitem(catalogue("en").sections, "mode_checks", {})  # which is read without `text`
    page = render(read_contents(substation.path, "2006-12"), "", Wording("en"))
    words = set(
        re.findall(r"[A-Za-z]+", re.sub(r"<[^>]*>|&[gl]t;|[0-9a-f]{64}|\w+\.(toml|csv)|\b[DTn]\b", " ", page))
    )
    assert words <= set(re.findall(r"[A-Za-z]+", SUBSTATION_LOG.read_text() + SUBSTATION_LOG.name))


def test_in_indonesian(substation):
    text = text_of(render(read_contents(substation.path, "2006-12"), "", Wording("id")))
    for shown in ("Desember 2006", "Perlukah kita lakukan perbaikan 2 jam itu", "Ketersediaan 99,78%"):
        assert shown in text
    assert not {"the", "and", "unknown"} & set(text.split())


@pytest.mark.slow
def test_any_item_gets_its_evidence_page(substation):
    told = substation.ok("explain", "trafo", "minyak trafo", "--pdf").out
    path = substation.path / "reports/2006-12/explain-trafo-minyak-trafo.pdf"
    assert told == f"Evidence: {path}\n"
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())
    path.unlink()
    assert "Trafo · Minyak Trafo" in text
    assert substation.one("select reason from recommendations where component = 'Minyak Trafo'") in text
    assert "Probability plot" in text


@pytest.mark.parametrize(
    ("report_length", "has_earlier_reports", "forecasts"),
    [(None, False, 8), ("long", False, 15), (None, True, 15), ("short", True, 8)],
)
def test_a_plant_with_earlier_reports_keeps_their_length_until_it_opts_in(
    substation, tmp_path, report_length, has_earlier_reports, forecasts
):
    shutil.copy(substation.path / "warehouse.duckdb", tmp_path)
    with duckdb.connect(tmp_path / "warehouse.duckdb") as connection:
        connection.execute("update internal.origin set has_earlier_reports = ?", [has_earlier_reports])
    contents = read_contents(tmp_path, "2006-12", report_length)
    assert len(contents.lists["forecasts"]) == forecasts


def test_an_item_far_down_the_list_of_a_large_plant_gets_its_page_too(plant, monkeypatch):
    monkeypatch.setattr("wearout.analytics.advice.plan._MOST_DETAILED", 1)
    plant.analyse(log_of({("Mill", "Part"): WEARS, ("Press", "Part"): WEARS[::-1]}))
    assert plant.one("select count(distinct asset) from before_after where expected_after is null") == 1
    rest = plant.html_pages()[1]
    assert rest.count("What the advice rests on") == 2


@pytest.mark.slow
def test_a_name_cannot_lead_the_evidence_out_of_its_folder(plant):
    plant.analyse("asset,start\n../../<b>P1,2025-03-14")
    plant.ok("explain", "../../<b>P1", "--pdf")
    [path] = plant.path.parent.rglob("*.pdf")
    assert path == plant.path / "reports/2025-03/explain-b-P1.pdf"
    assert "../../<b>P1" in PdfReader(path).pages[0].extract_text()


@pytest.mark.slow
def test_a_month_the_log_does_not_reach_gets_no_figures_of_its_own(plant):
    plant.analyse("asset,component,start,end\nP1,Seal,2025-03-14 08:00,2025-03-14 10:00", "2025-05")
    first = plant.html_pages()[0]
    assert "No item has failed often enough" in first
    assert "The log does not cover May 2025" in first
    assert "Failures 1 Mar 2025" in first
    assert "unknown" not in first


@pytest.mark.slow
def test_downtime_that_is_carried_over_is_not_this_months_failures(plant):
    """From 1 to 11 June are 240 hours."""
    plant.analyse(
        "asset,start,end\nV1,2024-05-20 00:00,2024-06-11 00:00\nV2,2024-06-18 09:00,2024-06-18 11:00"
    )
    first = plant.html_pages()[0]
    assert "had 1 failure and lost 2.0 hours to it. Earlier failures carried 240.0 hours" in first
    assert "Downtime (h) 242.0 Carried over: 240.0" in first


@pytest.mark.slow
def test_a_log_without_failures(plant):
    plant.analyse("asset,type,start\nP1,inspection,2025-03-14")
    assert "The log records no failure" in plant.html_pages()[0]


@pytest.mark.slow
def test_a_missing_duration_makes_the_figures_bounds(plant):
    plant.analyse("asset,start,downtime (h)\nP1,2025-03-14,3\nP1,2025-03-16,4.44\nP1,2025-03-18,")
    first = plant.html_pages()[0]
    assert "Availability ≤ 99.00%" in first
    assert "Downtime (h) ≥ 7.4" in first


@pytest.mark.slow
def test_a_period_whose_orders_have_changed_says_so(plant):
    plant.analyse("order,asset,start,cost\n71,P1,2025-03-14,5")
    plant.analyse("order,asset,start,cost\n72,P1,2025-04-14,5", "2025-03")
    assert "have changed" not in plant.html_pages("2025-03")[0]
    plant.analyse("order,asset,start,cost\n71,P1,2025-03-14,9\n73,P1,2025-05-14,5", "2025-03")
    assert "have changed since it was first reported" in plant.html_pages("2025-03")[0]


@pytest.mark.slow
def test_the_month_under_way_can_be_asked_for_and_says_so(plant):
    month = f"{date.today():%Y-%m}"
    log = f"asset,start\nP1,{month}-01"
    assert f"Choose --period {month}" in plant.refused("run", plant.write("log.csv", log), "--direct")
    plant.analyse(log, month)
    assert "has not ended" in plant.html_pages()[0]


def test_a_page_can_fetch_nothing(tmp_path):
    (tmp_path / "logo.svg").write_text("<svg xmlns='http://www.w3.org/2000/svg'/>")
    with pytest.raises(FatalURLFetchingError):
        to_pdf(f'<img src="{(tmp_path / "logo.svg").as_uri()}">')


def test_a_character_that_no_font_has_is_named(caplog):
    to_pdf("<p>Pump \U000e0fff\U00016a70</p>")
    assert "No installed font has" in caplog.text


@pytest.mark.parametrize(("name", "font"), [("ปั๊ม", "Thai"), ("مضخة", "Arabic"), ("पंप", "Devanagari")])
def test_the_font_to_install_is_named(name, font):
    assert f'Install the font "Noto Sans {font}"' in font_advice(set(name))


def test_missing_libraries_are_answered_with_one_command(monkeypatch):
    monkeypatch.setattr("shutil.which", lambda name: name == "dnf")
    monkeypatch.setattr("os.geteuid", lambda: 1000)
    monkeypatch.setattr(system_libraries, "_imports", lambda *_: False)
    assert system_libraries.provide().endswith("\n    sudo dnf install -y pango")


def test_page_one_has_no_jargon_and_the_contents_lead_to_the_sections(substation, pages):
    first, second, *_ = pages
    assert not re.search(r"[\u0370-\u03ff]|Weibull|ognormal|Laplace|AICc|Lilliefors", first)
    entries = re.findall(r"([A-Z][a-z: ]+?) ?\.{3,} ?(\d+)", second.partition("Contents")[2])
    assert len(entries) == 12
    assert all(title in pages[int(page) - 1] for title, page in entries)
    assert len(PdfReader(substation.path / "reports/2006-12/report.pdf").outline) >= 10
    assert hashlib.sha256(SUBSTATION_LOG.read_bytes()).hexdigest() in pages[-1] + pages[-2]


@pytest.mark.slow
def test_a_plants_own_logo_template_and_style(plant):
    plant.settings('logo = "logo.svg"')
    plant.write(
        "logo.svg",
        "<svg xmlns='http://www.w3.org/2000/svg' width='90' height='20'><text y='15'>ACME</text></svg>",
    )
    plant.write("templates/report.css", "h1 { text-transform: uppercase }")
    plant.write("templates/rcm.html.jinja", "<p>Our own {{ c.period.failures }} words</p>")
    plant.run("asset,start\nP1,2025-03-14")
    assert all(word in plant.pages()[0] for word in ("ACME", "PLANT"))
    assert "Our own 1 words" in " ".join(plant.pages())
    plant.write("templates/rcm.html.jinja", "<p>\n{{ nothing }}")
    with pytest.raises(InputError, match=r"rcm\.html\.jinja, line 2: 'nothing' is undefined"):
        report(plant.path, "2025-03")
    plant.write("templates/rcm.html.jinja", f'<img src="{(plant.path / "logo.svg").as_uri()}">')
    with pytest.raises(InputError, match="may not fetch"):
        report(plant.path, "2025-03")
    assert "Our own 1 words" in " ".join(plant.pages())


def test_a_template_that_was_copied_from_the_first_release_still_works(substation, tmp_path):
    (tmp_path / "summary.html.jinja").write_text(
        """{% from "parts.html.jinja" import advice_table, due, figure, saving, span %}
        {{ sentences | join(" ") }} {{ t("summary.heading") }} {{ advice_table(c.top_actions) }}
        {% for item in c.placed("due") + c.listed("waiting") %}{{ due(item) }} {{ saving(item) }}{% endfor %}"""
    )
    text = text_of(render(read_contents(substation.path, "2006-12"), "", Wording("en"), tmp_path))
    assert (
        substation.one("select reason from recommendations where rank = 1") in text.partition("Contents")[0]
    )


@pytest.mark.parametrize(("words", "has_reasons"), [(20, True), (400, False)])
def test_page_one_gives_up_its_reasons_before_it_runs_over(words, has_reasons):
    row = f'<tr><td>Replace<span class="raw reason">{"because " * words}</span></td></tr>'
    page = f'<table class="advice">{row * 5}</table><nav id="contents" class="new-page">Contents</nav>'
    first, second = (each.extract_text() for each in PdfReader(io.BytesIO(to_pdf(page))).pages)
    assert (first.count("Replace"), "because" in first, "Contents" in second) == (5, has_reasons, True)
