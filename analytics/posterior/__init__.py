"""One model of the whole plant: every life that each item's record leaves plausible, given all the other items.

A life is a form (`forms.py`) stretched to a mean length, its scale. Both stand on grids, so the posterior is a sum.
Nothing is random. `plant_model.py` has the order of the steps.
"""
