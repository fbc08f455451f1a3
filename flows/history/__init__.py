"""From the records of the logs to the history: work orders, failures, lives and KPIs. Ingest and analyse both run it."""

from .tables import prepare, publish, stage

__all__ = ["prepare", "publish", "stage"]
