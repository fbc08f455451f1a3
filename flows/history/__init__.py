"""From the records of the logs to work orders, failures, lives and KPIs. Ingest and analyse both run this."""

from .tables import prepare, publish, stage

__all__ = ["prepare", "publish", "stage"]
