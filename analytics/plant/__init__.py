"""What is known of a plant before any model: the records that the stages of an analysis take."""
