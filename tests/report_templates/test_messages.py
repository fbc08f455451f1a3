import re
from string import Formatter

from support import ROOT
from wearout.flows.messages import catalogue
from wearout.flows.wording import Wording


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


def test_the_translation_has_every_message_with_the_same_fields():
    assert fields("id") == fields("en")


def test_every_code_in_the_source_has_its_message():
    python = "".join(path.read_text() for path in (ROOT / "flows").rglob("*.py"))
    findings = (ROOT / "sql/marts/findings.sql").read_text()
    in_sql = re.findall(r"'(\w+)' as code|(?:then|else) '(\w+)'", findings)
    notes = {
        *re.findall(r'Note\(\s*"(\w+)"', python),
        *re.findall(r'code=pl.lit\("(\w+)"', python),
        *map("".join, in_sql),
    }
    assert notes == set(catalogue("en").sections["notes"])
    assert set(re.findall(r'refuse\(\s*"(\w+)"', python)) == set(catalogue("en").sections["refused"])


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
    assert indonesian.money(1_234_567.8) == "IDR 1.234.568"
