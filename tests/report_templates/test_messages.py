import re
from string import Formatter

import pytest

from support import ROOT
from wearout.analytics.advice.catalogue import ACTIONS, CANDIDATES
from wearout.analytics.advice.rules import RULES
from wearout.flows.messages import catalogue
from wearout.flows.statements import statement, statement_names
from wearout.flows.wording import Wording

LANGUAGES = {path.name for path in (ROOT / "report_templates/messages").iterdir() if path.is_dir()}


def fields(language):
    """For each key, the names that its message fills in."""
    return {
        f"{section}.{name}": {
            field
            for text in ([message] if isinstance(message, str) else message.values())
            for _, field, _, _ in Formatter().parse(text)
            if field
        }
        for section, messages in catalogue(language).sections.items()
        for name, message in messages.items()
    }


@pytest.mark.parametrize("language", sorted(LANGUAGES - {"en"}))
def test_a_translation_has_every_message_with_the_same_fields(language):
    assert fields(language) == fields("en")


@pytest.mark.parametrize("language", sorted(LANGUAGES))
def test_every_action_and_policy_has_its_words(language):
    sections = catalogue(language).sections
    assert set(ACTIONS) <= set(sections["verbs"]) & set(sections["counts"])
    assert {candidate.name for candidate in CANDIDATES} <= set(sections["policies"])
    assert {rule.reason for rule in RULES if rule.reason} <= set(sections["reasons"])


def test_every_query_of_the_report_opens_with_its_grain():
    names = statement_names("report")
    assert len(names) > 40
    assert [name for name in names if not statement(f"report/{name}").startswith("-- One row")] == []


def test_every_code_in_the_source_has_its_message():
    python = "".join(path.read_text() for path in (ROOT / "flows").rglob("*.py"))
    sql = "".join(path.read_text() for path in (ROOT / "sql/staging").glob("*_doubts.sql"))
    chosen = "".join(re.findall(r"case\b(?:(?!\bcase\b).)*?end as code", sql, re.DOTALL))
    codes = {
        *re.findall(r'Note\(\s*"(\w+)"', python),
        *re.findall(r'code=pl.lit\("(\w+)"', python),
        *re.findall(r"'(\w+)' as code", sql),
        *re.findall(r"union all\s+select '(\w+)',", sql),
        *re.findall(r"(?:then|else) '(\w+)'", chosen),
    }
    notes = set(catalogue("en").sections["notes"])
    assert codes <= notes
    assert [name for name in notes - codes if f'"{name}"' not in python] == []
    refusals = set(catalogue("en").sections["refused"])
    assert set(re.findall(r'refuse\(\s*"(\w+)"', python)) <= refusals
    assert [name for name in refusals if f'"{name}"' not in python] == []


def test_figures_keep_only_the_digits_that_mean_something():
    english, indonesian = Wording("en", "USD"), Wording("id", "IDR")
    assert [english.number(value) for value in (12345.6, 0.012345, -2.5, 0, None)] == [
        "12,300",
        "0.0123",
        "−2.5",
        "0",
        "unknown",
    ]
    assert [english.availability(share) for share in (0.999999, 1, 0.9947)] == [">99.99%", "100%", "99.47%"]
    assert [english.percent(share) for share in (0.001, 0)] == ["<1%", "0%"]
    assert indonesian.money(234_567.8) == "IDR 234.568"
    assert [english.odds(chance) for chance in (0.9999, 0.874, 0)] == ["99%", "87%", "1%"]


def test_large_amounts_are_written_in_words():
    assert Wording("en", "IDR").money(2_713_000_000, 2) == "IDR 2.7 billion"
    assert Wording("id", "IDR").money(2_713_000_000, 2) == "IDR 2,7 miliar"
    english = Wording("en", "USD")
    assert [english.money(amount) for amount in (12_345_678, -1_500_000, 999_000, 999_900, 0)] == [
        "USD 12.3 million",
        "USD −1.5 million",
        "USD 999,000",
        "USD 1 million",
        "USD 0",
    ]
