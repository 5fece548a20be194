"""One layout for each family of results."""
