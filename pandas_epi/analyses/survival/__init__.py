"""Time to event: curves, their comparison, and person-time from dates."""
