"""Items together: block diagrams, allocation, priorities and RCM."""
