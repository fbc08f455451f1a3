"""How much of the attainable saving the advice wins, how often it does harm, and whether what it states comes true.

python -m benchmarks.advice [--items N] [--seed N] [NAME...]

Simulated plants go through a dated log, `ingest` and `analyse`, with default settings.
"""

import argparse
import tempfile
from dataclasses import dataclass, fields, replace
from pathlib import Path

import numpy as np
import polars as pl

from wearout.flows import warehouse
from wearout.flows.analyse.step import analyse
from wearout.flows.ingest.step import ingest_for_report

from .plants import PERIOD, Mix, Plant

_HARM = 0.05  # an item is harmed if it costs this much more than today
_TOP_SHARE = 0.1
_STANDARD = Mix(
    wearing=(0.35, 0.15, 0),
    shapes=(1.5, 4.5),
    ageless_shapes=(0.6, 0.9),
    exponential_share=0.7,
    lives=(5, 30),
    cost_ratios=(2, 50),
    named_alike=1_000_000,
    are_alike=False,
    parts=1,
    is_old=False,
)
MIXES = {
    "tidy": Mix(),
    "thin fleet": Mix(named_alike=20, lives=(0.7, 2.5)),
    "rework": Mix(rework=0.15),
    "accidents": Mix(accidents=0.3),
    "unlogged": Mix(unlogged=0.15),
    "little wear": Mix(wearing=(0.15, 0, 0), named_alike=1),
    "alike in name": Mix(are_alike=False),
    "false class": Mix(are_alike=False, states_class=True),
    "all at once": Mix(
        wearing=(0.35, 0, 0), named_alike=8, lives=(2, 10), rework=0.1, accidents=0.15, unlogged=0.1
    ),
    "standard": _STANDARD,
    "four to a class": replace(_STANDARD, named_alike=4, are_alike=True, states_class=True),
    "recorded modes": Mix(accidents=0.5, has_modes=True),
    "one part each": Mix(named_alike=20, lives=(0.7, 2.5), parts=1),
    # The model does not contain the truth of these.
    "lognormal and gamma": Mix(wearing=(0, 0.25, 0.25)),
    "unlike lives": Mix(scale_spread=0.35),
    "drifting rates": Mix(drift=1.0),
    "dates only": Mix(has_times=False, lives=(4, 300)),
    "on a schedule": Mix(scheduled=0.6),
    "rare failures": Mix(wearing=(0, 0, 0), exponential_share=1, named_alike=50, lives=(0.05, 0.7), parts=1),
    "nothing wears": Mix(wearing=(0, 0, 0), exponential_share=0.5),
}


@dataclass(frozen=True)
class Score:
    won: float  # of the attainable saving
    harmed: float  # of all items
    needless: float  # new schedules, among the items that do not wear out
    # Among the items that are advised a change:
    stated_chance: float
    gained: float
    stated_saving: float
    true_saving: float
    within_range: float
    below_range: float
    # The same saving, in the tenth of them for which it is stated highest:
    top_stated: float
    top_true: float

    @classmethod
    def of(cls, plant: Plant, advice: pl.DataFrame) -> "Score":
        is_change = advice["saving_share"].is_not_null().to_numpy()
        hours = np.where(is_change, advice["interval_hours"].fill_null(np.inf), plant.today_hours)
        today = plant.cost_rate(plant.today_hours)
        saving = 1 - plant.cost_rate(hours) / today
        attainable = 1 - plant.least_cost_rate / today
        changes = advice.with_columns(true=saving).filter(is_change).sort("saving_share", descending=True)
        top = changes.head(max(int(changes.height * _TOP_SHARE), 1))

        def mean(values: pl.Series) -> float:
            return float(values.to_numpy().mean()) if len(values) else np.nan

        return cls(
            won=saving.sum() / attainable.sum() if attainable.sum() > 1 else np.nan,
            harmed=float((saving < -_HARM).mean()),
            needless=float((is_change & np.isfinite(hours))[~plant.wears_out].mean()),
            stated_chance=mean(changes["chance_of_gain"]),
            gained=mean(changes["true"] > 0),
            stated_saving=mean(changes["saving_share"]),
            true_saving=mean(changes["true"]),
            within_range=mean(
                changes["true"].is_between(changes["saving_share_low"], changes["saving_share_high"])
            ),
            below_range=mean(changes["true"] < changes["saving_share_low"]),
            top_stated=mean(top["saving_share"]),
            top_true=mean(top["true"]),
        )


def advice_for(plant: Plant) -> pl.DataFrame:
    """One row per item, with nulls where no change is advised."""
    figures = ["interval_hours", "chance_of_gain", "saving_share", "saving_share_low", "saving_share_high"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        log = plant.log()
        log.write_csv(folder / "log.csv")
        plant.register().join(log, on="asset", how="semi").write_csv(folder / "items.csv")
        analyse(folder, ingest_for_report(folder, [folder / "log.csv"], PERIOD))
        with warehouse.reading(folder) as tables:
            _, rows = tables.ask(f"select asset, component, {', '.join(figures)} from recommendations")
    schema = dict.fromkeys(["asset", "component"], pl.String) | dict.fromkeys(figures, pl.Float64)
    advice = pl.DataFrame(rows, schema=schema, orient="row")
    return plant.names.join(advice, on=["asset", "component"], how="left", maintain_order="left")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of: {', '.join(MIXES)}")
    parser.add_argument("--items", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    print(f"{'':20}" + "".join(f"{field.name:>14}" for field in fields(Score)))
    for name in options.names or MIXES:
        plant = Plant.draw(MIXES[name], options.items, options.seed)
        score = Score.of(plant, advice_for(plant))
        print(f"{name:20}" + "".join(f"{share:14.1%}" for share in vars(score).values()), flush=True)


if __name__ == "__main__":
    main()
