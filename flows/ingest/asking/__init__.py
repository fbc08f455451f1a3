"""Asking once: the best settings for a file, as a refusal to paste from or as the plant.toml that `init` writes."""
