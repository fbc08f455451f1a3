"""The records that the analytics give, as the rows of the result tables."""
