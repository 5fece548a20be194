"""From the counts of a survey to rows."""
