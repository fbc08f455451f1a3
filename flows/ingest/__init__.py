"""Files to work orders, and work orders to the history tables."""
