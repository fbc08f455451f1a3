"""Defaults that the settings and the library share. The settings import this, so it needs no numpy."""

MIN_CONFIDENCE = 0.7  # the chance of gaining that a change needs
