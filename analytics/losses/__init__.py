"""Where the failures, the downtime and the money go."""
