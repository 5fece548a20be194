"""A paper's tables, put together from the other analyses' results."""
