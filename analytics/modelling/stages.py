"""The order in which a plant is modelled."""

from dataclasses import dataclass

from ..numerics import threads
from ..numerics.arrays import TextArray
from ..plant.earlier import Previous
from ..plant.history import History
from .doubts import find_doubts
from .fits import Fits, fit_items
from .life_models import LifeModels, settle_life_models
from .machine_rates import Overhauled, find_overhauls
from .model_choice import ModelChoice, choose_models
from .overhauls import set_clocks
from .plant_lives import PlantLives, model_plant_lives
from .pools import Quantity, pool_like_items
from .processes import Processes, fit_processes
from .rates import Rates, RepairTimes, plain_rates, repair_times
from .trends import Trends, find_trends


@dataclass(frozen=True)
class Models:
    trends: Trends
    choice: ModelChoice
    plant: PlantLives
    lives: LifeModels
    repairs: Fits
    repair_times: RepairTimes
    processes: Processes
    overhauled: Overhauled
    rates: Rates
    doubt: TextArray


def model_plant(history: History, previous: Previous, min_confidence: float) -> Models:
    clocks = set_clocks(history, was_advised=previous.action == "overhaul")
    trends = find_trends(history, clocks)
    clocks.forget()
    choice = choose_models(history, trends, previous.had_trend)

    pooled_lives = pool_like_items(history, Quantity.of_lives(history, choice))

    def fit_each_item() -> tuple[Fits, Fits, Processes]:
        pooled_repairs = pool_like_items(history, Quantity.of_repairs(history), pooled_lives.next_pool)
        return (
            fit_items(history, pooled_lives),
            fit_items(history, pooled_repairs),
            fit_processes(history, choice, clocks, pooled_repairs.next_pool),
        )

    (life_fits, repairs, processes), plant = threads.both(
        fit_each_item, lambda: model_plant_lives(history, choice, pooled_lives)
    )
    lives = settle_life_models(history, choice, life_fits, plant, min_confidence)
    times = repair_times(history, repairs)
    overhauled = find_overhauls(history, choice, processes)
    rates = plain_rates(history, choice, processes, overhauled, times)
    doubt = find_doubts(history, trends, choice, lives, processes)
    return Models(trends, choice, plant, lives, repairs, times, processes, overhauled, rates, doubt)
