"""Example plants, one folder each."""
