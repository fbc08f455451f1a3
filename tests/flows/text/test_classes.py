import polars as pl
import pytest

from wearout.flows.text import find_classes


def classes(assets, parts=None, earlier=None, **columns):
    found = find_classes(pl.DataFrame({"asset": list(assets), **columns}), parts, earlier)
    return {asset: (name, source) for asset, name, source in found.rows()}


@pytest.mark.parametrize(
    "expected",
    [
        {"Pump 4": "Pump", "Pump no. 12": "Pump", "pump5": "Pump", "Boiler": None},
        {"DT030-0074": "DT030", "DT030-0075": "DT030", "DT040-0001": "DT040", "DT040-0002": "DT040"},
        {"P-101A": "P-*", "P-102": "P-*", "K-101": None, "EL107": "EL", "EL20X": "EL"},
        {"Line 1 Filler": "Filler", "Line 2 Filler": "Filler", "Line 1 Capper": None},
        {
            "Screw press A": "Screw press",
            "Screw press B": "Screw press",
            "Mixer North": "Mixer",
            "Mixer II": "Mixer",
        },
        {"Feed pump": "Pump", "Sump pump": "Pump", "Pump house": None, "Fan 1": "Fan", "Fan 2": "Fan"},
        {"10001234": None, "10001235": None, "A": None, "B": None},
    ],
)
def test_the_stem_of_a_name(expected):
    assert classes(expected) == {asset: (name, name and "name") for asset, name in expected.items()}


def test_a_model_column_comes_before_the_name():
    models = ["CAT 793F", "cat 793F", "CAT 793F", "CAT 777", "Other", None]
    assert list(classes([f"Truck {n}" for n in range(6)], **{"class": models}).values()) == [
        *[("CAT 793F", "column")] * 3,
        ("CAT 777", "column"),
        *[("Truck", "name")] * 2,
    ]


@pytest.mark.parametrize("column", ["class", "description"])
def test_a_description_loses_its_number(column):
    described = ["Boiler feed pump 1", "Boiler feed pump 2", "Pompa sludge A", "Pompa sludge B"]
    assert list(classes(["101", "102", "103", "104"], **{column: described}).values()) == [
        *[("Boiler feed pump", "description")] * 2,
        *[("Pompa sludge", "description")] * 2,
    ]


def test_machines_that_fail_in_the_same_parts():
    digger = ["Tooth", "Hose", "Track", "Bucket"]
    lift = ["Door", "Rope", "Brake", "Hose"]
    failed = {"B": digger * 3, "C": digger, "D": lift * 2, "E": lift, "F": ["Hose"] * 9}
    parts = pl.DataFrame(
        [(asset, part) for asset in failed for part in failed[asset]], ["asset", "component"], orient="row"
    )
    first = find_classes(pl.DataFrame({"asset": list(failed)}), parts)
    assert first["class"].to_list() == ["Like B", "Like B", "Like D", "Like D", None]
    assert set(first["class_source"]) == {"parts", None}

    parts = pl.concat([parts, pl.DataFrame({"asset": "A", "component": digger * 9})])
    assert classes(["A", *failed], parts, first)["A"] == ("Like B", "parts")
