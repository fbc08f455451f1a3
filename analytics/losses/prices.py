"""What one failure or planned job cost the plant."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import FloatArray


@dataclass(frozen=True)
class Prices:
    """What the register says of each event's item. NaN is not stated."""

    whole_cost: FloatArray
    parts_cost: FloatArray
    labour_cost_per_hour: FloatArray
    downtime_cost_per_hour: FloatArray


def cost_of(order_cost: FloatArray, down_hours: FloatArray, prices: Prices) -> FloatArray:
    """The stated cost; else parts and labour, or the order's cost, with lost production. NaN if nothing is known."""
    built = prices.parts_cost + np.nan_to_num(prices.labour_cost_per_hour * down_hours)
    # A credit corrects an earlier order. It does not make a failure a gain.
    work = np.where(np.isnan(built), np.maximum(order_cost, 0.0), built)
    lost_production = prices.downtime_cost_per_hour * down_hours
    is_unknown = np.isnan(work) & np.isnan(lost_production)
    summed = np.where(is_unknown, np.nan, np.nan_to_num(work) + np.nan_to_num(lost_production))
    return np.where(np.isnan(prices.whole_cost), summed, prices.whole_cost)
