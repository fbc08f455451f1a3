"""What follows from the advice: curves, policies side by side, systems, RCM tasks and the worksheet."""
