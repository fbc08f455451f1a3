"""The examples in the docs run, and the documented tables and settings are the real ones."""

import re
import tomllib

import pytest

from support import ROOT
from wearout import analytics
from wearout.flows.plant import registers
from wearout.flows.plant.settings.plant import Settings
from wearout.flows.plant.settings.values import Section


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def manual():
    return "\n".join(path.read_text(encoding="utf-8") for path in sorted(ROOT.glob("docs/*.md")))


def examples(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


@pytest.mark.parametrize("query", examples("tables", "sql"), ids=lambda query: query.splitlines()[0])
def test_example_queries(substation, query):
    assert substation.rows(query)


@pytest.mark.parametrize("example", examples("python", "python"), ids=lambda example: example.splitlines()[0])
def test_the_python_examples(example, capsys):
    exec(example, {})
    printed = capsys.readouterr().out
    assert re.search(r"\d", printed)
    assert "nan" not in printed


def test_every_public_name_is_documented():
    assert [name for name in analytics.__all__ if f"`{name}" not in page("python")] == []


def test_every_register_column_is_documented():
    text = manual()
    assert [
        name for each in registers.ALL for name in each.columns if not re.search(rf"\b{name}\b", text)
    ] == []


def test_example_settings():
    for example in re.findall(r"```toml\n(.*?)```", manual(), re.DOTALL):
        assert Settings.model_validate(tomllib.loads(example)) != Settings()


def test_every_setting_is_documented():
    keys = [key for each in Section.__subclasses__() for key in each.model_fields]
    assert [key for key in keys if not re.search(rf"{key}(`|\.|])", manual())] == []


def test_every_link_leads_to_a_page_and_a_heading():
    for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for name, anchor in re.findall(r"]\(([^)#]*)#?([^)]*)\)", path.read_text(encoding="utf-8")):
            target = path.parent / name if name else path
            assert target.exists(), (path.name, name)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
                assert anchor in [each.lower().replace(".", "").replace(" ", "-") for each in headings], (
                    path.name
                )


def test_every_column_is_documented(substation):
    for table, _ in substation.rows("tables"):
        row = " ".join(line for line in manual().splitlines() if line.startswith(f"| `{table}`"))
        columns = set(substation.column(f"select column_name from (describe {table})"))
        bounds = {name + end for name in re.findall(r"(\w+)`±", row) for end in ("_lower", "_upper")}
        assert columns - bounds - set(re.findall(r"\w+", row)) <= {
            "period",
            "asset",
            "component",
            "details",
            "dated",
        }
