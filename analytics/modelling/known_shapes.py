"""A `weibayes` row of models.csv gives only a Weibull's shape. Its scale comes from the item's own lives."""

import numpy as np

from ..life.known_shape import weibayes
from ..life.models import Distribution, PerItem, Weibull
from ..life.samples import Samples
from ..numerics.arrays import IntArray
from ..plant.groups import numbered
from ..plant.history import Items, KnownModels


def with_fitted_scales(known: KnownModels, times: Samples, items: Items) -> KnownModels:
    """The items of a stated class share a scale. One without any time of its own, or of its class, has no model."""
    parts: list[tuple[IntArray, Distribution]] = []
    family = known.family.copy()
    for members, model in known.model.parts:
        if isinstance(model, Weibull) and np.isnan(model.scale).any():
            alone = np.where(items.has_stated_class[members], -1, members)
            group = numbered(items.stated_class[members], items.component[members], alone, model.shape)
            _, first = np.unique(group, return_index=True)
            fitted = weibayes(times.of_items(members).grouped(group, len(first)), model.shape[first])
            scale = np.where(np.isnan(model.scale), fitted.model.scale[group], model.scale)
            has_scale = np.isfinite(scale)
            family[members[~has_scale]] = ""
            parts.append((members[has_scale], Weibull(model.shape[has_scale], scale[has_scale])))
        else:
            parts.append((members, model))
    return KnownModels(family, PerItem(tuple(parts), known.model.items))
