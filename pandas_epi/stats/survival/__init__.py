"""Time to event. A time is its rank among the distinct times, so ties are exact."""
