"""A model's file says what it is and what it needs, and the order follows from that."""

import re

import pytest

from wearout.flows import models, warehouse
from wearout.flows.statements import statement, statement_names

CLOCKS = {"scheduled_at": "calendar_clock", "running_at": "meter_clock", "usage_at": "usage_clock"}


def _code(text):
    return re.sub(r"--.*", "", text)


def variables_used(text):
    return set(re.findall(r"getvariable\('(\w+)'\)", _code(text)))


def sources_used(text):
    code = re.sub(r"distinct from|'[^']*'", "", _code(text))
    own = set(re.findall(r"(\w+) as (?:(?:not )?materialized )?\(", code))
    own |= set(re.findall(r"create or replace temp \w+ (\w+)", code))
    named = re.findall(r"\b(?:from|join)\s+([\w.]+)(?![\w.]*\()", code)
    # Tables after the first of a from clause, as in `from days, pace`.
    for others in re.findall(r"\bfrom [\w.]+(?: as \w+)?((?:, \w+(?: as \w+)?)+)", code):
        named += re.findall(r", (\w+)", others)
    clocks = {model for macro, model in CLOCKS.items() if f"{macro}(" in code and macro not in own}
    return set(named) - own | clocks


def statements(*folders):
    return {f"{folder}/{name}": name for folder in folders for name in statement_names(folder)}


def test_every_model_names_what_it_reads():
    for path, name in statements("staging", "marts").items():
        model = models.find(name)
        assert set(model.sources) == sources_used(statement(path)), path
        assert set(model.variables) == variables_used(statement(path)), path


def test_every_statement_opens_with_its_grain():
    paths = statements("staging", "marts", "explain")
    assert [path for path in paths if not statement(path).startswith(("-- One row", "-- No rows"))] == []


def test_a_model_comes_after_its_sources():
    order = models.in_order("kpis", "work_orders")
    places = [order.index(name) for name in ("duplicates", "work_orders", "stoppages", "monthly", "kpis")]
    assert places == sorted(places)
    assert "work_orders" not in models.in_order("kpis")


def test_a_variable_that_was_never_set_is_an_error(tmp_path):
    with warehouse.changing(tmp_path, create=True) as draft:
        draft.set_variables(cutoff=None)
        with pytest.raises(LookupError, match="exports needs the variables now"):
            models.build(draft, "exports")
