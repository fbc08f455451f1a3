"""How well a keyword set names the excavators' components, against the labels published with that log.

python -m benchmarks.keywords FOLDER    (which holds excavators.csv and excavators-cleaned.csv)
"""

import argparse
import csv
import shutil
import tempfile
from pathlib import Path

from wearout.flows import warehouse
from wearout.flows.ingest.step import ingest

# Each component's label in the published columns MajorSystem and Part, which may give an order several.
_LABELS = {
    "Air conditioning": "Air Conditioning",
    "Grease system": "Grease System",
    "Teeth": "GET",
    "Starting system": "Starting System",
    "Fire suppression": "Fire Suppression",
    "Ladder": "Ladder",
    "Lights": "Lights",
    "Radio": "Radio",
    "Tracks": "Track",
    "Bucket": "Bucket",
    "Hydraulics": "Hydraulic System",
    "Engine": "Engine",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    with (folder / "excavators-cleaned.csv").open(encoding="utf-8", newline="") as file:
        published = {
            (row["Asset"], row["BscStartDate"], row["OriginalShorttext"].strip()): {
                *row["MajorSystem"].split("_"),
                *row["Part"].split("_"),
            }
            for row in csv.DictReader(file)
        }
    with tempfile.TemporaryDirectory() as name:
        plant = Path(name)
        shutil.copy(Path(__file__).with_name("excavators.toml"), plant / "plant.toml")
        ingest(plant, [folder / "excavators.csv"])
        with warehouse.reading(plant) as tables:
            _, orders = tables.ask(
                "select asset, started_at::date::text, description, component from work_orders"
            )

    pairs = [(order[3], published[order[:3]]) for order in orders if order[:3] in published]
    named = [(component, _LABELS[component] in labels) for component, labels in pairs if component]
    labelled = [component for component, labels in pairs if labels & set(_LABELS.values())]
    print(f"{len(pairs):,} of {len(orders):,} orders have a published row")
    print(
        f"{len(named):,} are named by a keyword; {sum(agrees for _, agrees in named) / len(named):.1%} of those agree"
    )
    found = sum(map(bool, labelled)) / len(labelled)
    print(f"{len(labelled):,} carry one of these labels; {found:.1%} of those are named")
    for component in _LABELS:
        verdicts = [agrees for each, agrees in named if each == component]
        print(f"  {component:18}{len(verdicts):5}  {sum(verdicts) / len(verdicts):.0%}")


if __name__ == "__main__":
    main()
