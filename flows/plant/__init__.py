"""A plant is a folder: plant.toml and the registers, validated once."""
