"""How common each form is in this plant, overall and by component. A small plant keeps the sober default.

A unit is an item, or a group that shares a form. Its evidence is its likelihood under each form, at any scale.
"""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import FloatArray, IntArray, sum_by
from .forms import AGEINGS, USUAL_AGEING, USUAL_REWORK

_DEFAULT_WEIGHT = 8.0  # in units: how many it takes for the plant to count as much as the default
_PLANT_WEIGHTS = (3.0, 12.0, 50.0, 1e6)  # the same for a component against its plant; the data choose one
_PLANT_ROUNDS = 60
_COMPONENT_ROUNDS = 4


@dataclass(frozen=True)
class Counts:
    """How many units have each ageing, and how many have rework or none. The last axis is that of the kinds."""

    ageing: FloatArray
    rework: FloatArray

    @classmethod
    def of(cls, by_form: FloatArray) -> "Counts":
        both = by_form.reshape(*by_form.shape[:-1], len(USUAL_REWORK), len(AGEINGS))
        return cls(both.sum(axis=-2), both.sum(axis=-1))

    def drawn_to(self, usual: "Counts", weight: float) -> "Counts":
        """As shares, with `weight` more units that have the usual ones."""
        units = self.rework.sum(axis=-1, keepdims=True) + weight
        return Counts(
            (self.ageing + weight * usual.ageing) / units, (self.rework + weight * usual.rework) / units
        )

    @property
    def by_form(self) -> FloatArray:
        """Rework is taken to be as common with one ageing as with another."""
        both = self.rework[..., :, np.newaxis] * self.ageing[..., np.newaxis, :]
        return both.reshape(*both.shape[:-2], -1)


_DEFAULT = Counts(USUAL_AGEING, USUAL_REWORK)


def plant_prior(evidence: FloatArray, weight: FloatArray) -> FloatArray:
    """By expectation and maximisation. `weight` is how much each unit counts."""
    prior = _DEFAULT.by_form
    for _ in range(_PLANT_ROUNDS):
        counts = prior * ((weight / (evidence @ prior)) @ evidence)
        prior = Counts.of(counts).drawn_to(_DEFAULT, _DEFAULT_WEIGHT).by_form
    return prior


def priors_from_others(evidence: FloatArray, weight: FloatArray, component: IntArray) -> FloatArray:
    """Each unit's prior, learnt from the other units only, so that its own record does not count twice."""
    counted = _counted(evidence, weight, plant_prior(evidence, weight))
    of_plant = Counts.of(np.maximum(counted.sum(axis=0) - counted, 0.0)).drawn_to(_DEFAULT, _DEFAULT_WEIGHT)
    if component.max(initial=0) == 0:
        return of_plant.by_form

    def of_component(counts: FloatArray, plant_weight: float) -> FloatArray:
        totals = np.stack([sum_by(component, column, 0) for column in counts.T], axis=1)
        return Counts.of(np.maximum(totals[component] - counts, 0.0)).drawn_to(of_plant, plant_weight).by_form

    def foresight(plant_weight: float) -> float:
        return float(weight @ np.log((evidence * of_component(counted, plant_weight)).sum(axis=1)))

    plant_weight = max(_PLANT_WEIGHTS, key=foresight)
    priors = of_component(counted, plant_weight)
    for _ in range(_COMPONENT_ROUNDS if plant_weight < _PLANT_WEIGHTS[-1] else 0):
        priors = of_component(_counted(evidence, weight, priors), plant_weight)
    return priors


def _counted(evidence: FloatArray, weight: FloatArray, prior: FloatArray) -> FloatArray:
    """Each unit's weight, shared among the forms by its posterior."""
    joint = evidence * prior
    return np.asarray(joint * (weight / joint.sum(axis=1))[:, np.newaxis])
