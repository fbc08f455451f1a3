"""Life data: samples, families of distributions, fits, bounds and tests."""
