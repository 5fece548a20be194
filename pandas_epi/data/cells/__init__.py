"""From a study's rows to the counts in its cells."""
