"""From all that is known of a plant to one action per item."""
