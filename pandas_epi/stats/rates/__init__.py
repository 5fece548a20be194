"""Events in person-time, and measures of impact."""
