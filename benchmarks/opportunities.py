"""How many planted losses are found and how well they are sized, and how many findings chance gives.

python -m benchmarks.opportunities [--seeds N] [--first-seed N] [--logs FOLDER]

The simulated plants are loaded from a file, with no settings. FOLDER has the public logs, which are shuffled.
"""

import argparse
import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from wearout.analytics.losses.log import DAYS_APART, NONE, Log
from wearout.analytics.losses.opportunities import Opportunity, find_opportunities
from wearout.analytics.losses.units import Scope
from wearout.analytics.numerics.arrays import take
from wearout.flows.analyse.opportunities.log import PlantLog

from .planted import HABITS, PERIOD, Planted, SimulatedPlant, plant_with_losses, steady_plant
from .staged import PUBLIC_LOGS, load, load_public, log_until

_STEADY_PLANTS = ((0.5, 1.0), (2.0, 1.0), (2.0, 4.0), (6.0, 1.0), (12.0, 1.0))  # failures a year, and shape


@dataclass(frozen=True)
class Outcome:
    sizes: dict[Planted, float | None]  # None where it was missed
    unplanted: list[Opportunity]


def loaded(plant: SimulatedPlant) -> PlantLog:
    with tempfile.TemporaryDirectory() as name:
        folder = plant.write(Path(name))
        load(folder, [folder / "inbox/log.csv"])
        return log_until(folder, PERIOD)


def judge(planted: list[Planted], log: PlantLog) -> Outcome:
    """A loss is found by rows of its kind on its machine or class. Their sizes are added up."""
    sizes: dict[Planted, float | None] = dict.fromkeys(planted)
    unplanted = []
    for each in find_opportunities(log.arrays).ranked:
        names = log.items[each.finding.items]
        places = {name[0] for name in (names["asset"].unique(), names["class"].unique()) if len(name) == 1}
        matches = [
            loss
            for loss in planted
            if loss.where in places
            and loss.kind in (each.kind.name, None)
            and each.finding.scope != Scope.PLANT
        ]
        # The same class may have a service without effect beside the failures that follow it.
        matches = [
            loss
            for loss in matches
            if (loss.measure == "failures_per_year") == np.isfinite(each.failures_per_year) or not loss.kind
        ]
        for loss in matches:
            sizes[loss] = (sizes[loss] or 0.0) + getattr(each, loss.measure)
        if not matches:
            unplanted.append(each)
    return Outcome(sizes, unplanted)


def shuffled(log: Log, random: np.random.Generator) -> Log:
    """Each failure goes to a random time and machine of its class, and trades its hours and cost with another.

    What stays is how often each part fails in its class, so a chronic fault stays too.
    """
    first_items = np.unique(log.items.asset, return_index=True)[1]
    spans = take(log.spans, np.flatnonzero(np.isin(log.spans.item, first_items)))
    spans = take(spans, np.argsort(log.items.like_class[spans.item], kind="stable"))
    reach = np.concatenate([[0.0], np.cumsum(spans.to_day - spans.from_day)])
    like_class = log.items.like_class[log.failures.item]
    classes = log.items.like_class[spans.item]
    place = random.uniform(
        reach[classes.searchsorted(like_class)], reach[classes.searchsorted(like_class, "right")]
    )
    span = np.searchsorted(reach, place, side="right") - 1
    traded = take(log.failures, random.permutation(len(span)))
    day = spans.from_day[span] + place - reach[span]
    day = np.where(traded.is_timed, day, np.maximum(np.floor(day), np.ceil(spans.from_day[span])))

    # The items are the pairs of a machine and a part that now have a failure.
    pairs = np.column_stack([spans.item[span], log.items.component[log.failures.item]])
    pairs, first_failure, item = np.unique(pairs, axis=0, return_index=True, return_inverse=True)
    items = replace(take(log.items, log.failures.item[first_failure]), asset=log.items.asset[pairs[:, 0]])
    own_item, own_span = np.nonzero(pairs[:, [0]] == spans.item)
    failures = replace(traded, item=item, day=day, restored_day=day + traded.restored_day - traded.day)
    jobs = take(log.jobs, np.flatnonzero(log.jobs.item == NONE))
    return replace(
        log,
        items=items,
        spans=replace(take(spans, own_span), item=own_item),
        failures=take(failures, np.unique(item * DAYS_APART + day, return_index=True)[1]),
        jobs=jobs,
    )


def report_planted(outcomes: dict[str, list[Outcome]]) -> None:
    by_loss = defaultdict(list)
    print(
        "| Plant | Planted | Found | Mean error of size | Mean bias | Other findings a plant |\n"
        "|---|---|---|---|---|---|"
    )
    for name, of_seeds in outcomes.items():
        pairs = [(loss, size) for outcome in of_seeds for loss, size in outcome.sizes.items()]
        for loss, size in pairs:
            by_loss[loss.name].append((loss, size))
        others = np.mean([len(outcome.unplanted) for outcome in of_seeds])
        print(f"| {name} | {_figures([pair for pair in pairs if pair[0].kind])} | {others:.1f} |")
    print("\n| Loss | Planted | Found | Mean error of size | Mean bias |\n|---|---|---|---|---|")
    for name, pairs in by_loss.items():
        print(f"| {name} | {_figures(pairs)} |")
    forms = Counter(
        each.finding.form for of_seeds in outcomes.values() for one in of_seeds for each in one.unplanted
    )
    print(f"\nOther findings: {dict(forms)}")


def _figures(pairs: list[tuple[Planted, float | None]]) -> str:
    found = [size / loss.size - 1 for loss, size in pairs if size is not None]
    errors = np.array([error for error in found if np.isfinite(error)])
    sizes = f"{np.abs(errors).mean():.0%} | {errors.mean():+.0%}" if len(errors) else "– | –"
    return f"{len(pairs)} | {len(found) / len(pairs):.0%} | {sizes}"


def report_steady(seeds: range) -> None:
    print(
        "\n| 600 identical items: failures a year, shape | Findings in each plant | Most items marked |\n|---|---|---|"
    )
    for per_year, shape in _STEADY_PLANTS:
        found = [find_opportunities(loaded(steady_plant(seed, per_year, shape)).arrays) for seed in seeds]
        marked = max(len({item for each in one.ranked for item in each.finding.items}) for one in found)
        print(f"| {per_year}, {shape} | {[len(one.ranked) for one in found]} | {marked} |")


def report_shuffled(logs: Path, seeds: range) -> None:
    print("\n| Log | Findings | Shuffled: chronic faults | Shuffled: all others |\n|---|---|---|---|")
    for name in PUBLIC_LOGS:
        with tempfile.TemporaryDirectory() as folder:
            log = log_until(Path(folder), load_public(name, logs, Path(folder))).arrays
        kinds = Counter(
            each.kind.name
            for seed in seeds
            for each in find_opportunities(shuffled(log, np.random.default_rng(seed))).ranked
        )
        chronic = kinds.pop("chronic_fault", 0) / len(seeds)
        real = len(find_opportunities(log).ranked)
        print(f"| {name} | {real} | {chronic:.1f} | {kinds.total() / len(seeds):.2f} {dict(kinds) or ''} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=6)
    parser.add_argument("--first-seed", type=int, default=100, help="the rules were tuned on seeds below 100")
    parser.add_argument("--logs", type=Path)
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
    outcomes = {}
    for place, (name, habits) in enumerate(HABITS.items()):
        plants = [plant_with_losses(habits, seed * len(HABITS) + place) for seed in seeds]
        outcomes[name] = [judge(plant.planted, loaded(plant)) for plant in plants]
    report_planted(outcomes)
    report_steady(seeds[:3])
    if arguments.logs:
        report_shuffled(arguments.logs, range(seeds.start, seeds.start + 20))


if __name__ == "__main__":
    main()
