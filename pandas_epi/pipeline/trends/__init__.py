"""From counts by period to the rows of a time trend."""
