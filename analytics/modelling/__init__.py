"""From a plant's history to a model of each item. `stages.py` has the order."""
