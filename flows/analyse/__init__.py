"""Lifetimes through the analytics to the result tables."""
