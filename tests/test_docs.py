"""The examples in the docs run, and the documented tables and settings are the real ones."""

import re
import tomllib

import pytest

from support import ROOT
from wearout import analytics
from wearout.flows.plant import settings


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def examples(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


@pytest.mark.parametrize("query", examples("tables", "sql"), ids=lambda query: query.splitlines()[0])
def test_example_queries(substation, query):
    assert substation.rows(query)


def test_the_python_example(capsys):
    [example] = examples("methods", "python")
    exec(example, {})
    mean, interval = map(float, re.findall(r"[\d.]+", capsys.readouterr().out))
    assert 0 < interval < mean < 514
    assert all(f"`{name}" in page("methods") for name in analytics.__all__)


def test_example_settings():
    for example in examples("settings", "toml"):
        assert settings.Settings.model_validate(tomllib.loads(example)) != settings.Settings()


def test_every_setting_is_documented():
    sections = (settings.Source, settings.History, settings.Calendar, settings.Analysis, settings.Policy)
    assert [key for each in sections for key in each.model_fields if f"{key}`" not in page("settings")] == []


def test_every_column_is_documented(substation):
    for table, _ in substation.rows("tables"):
        [row] = [line for line in page("tables").splitlines() if line.startswith(f"| `{table}`")]
        columns = set(substation.column(f"select column_name from (describe {table})"))
        assert columns - set(re.findall(r"\w+", row)) <= {"period", "asset", "component", "details", "dated"}
