"""From an exposure and its confounders to adjusted means, and the rows that compare them."""
