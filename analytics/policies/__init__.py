"""Maintenance policies, each evaluated for one model per item."""
