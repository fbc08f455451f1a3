"""The keys of plant.toml, one file per subject."""
