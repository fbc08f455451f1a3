"""Every policy at face value, from the one model that is shown, so that each figure can be checked by hand."""

from dataclasses import dataclass

from ..advice.catalogue import CANDIDATES
from ..advice.situation import Situation
from ..numerics.arrays import FloatArray


@dataclass(frozen=True)
class FaceValue:
    interval_hours: FloatArray  # NaN where the item cannot have this policy; inf where no interval pays
    cost_rate: FloatArray
    availability: FloatArray
    failure_rate: FloatArray


def face_values(situation: Situation) -> dict[str, FaceValue]:
    """By the policy's name."""
    values = {}
    for candidate in CANDIDATES:
        policy = candidate.at_face_value(situation)
        values[candidate.name] = FaceValue(
            interval_hours=policy.interval_hours,
            cost_rate=policy.rate(situation.costs.cost),
            availability=candidate.availability(situation, policy),
            failure_rate=policy.failure_rate,
        )
    return values
