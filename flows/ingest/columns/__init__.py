"""Which column of a table holds what, by its header and by a sample of its cells."""
