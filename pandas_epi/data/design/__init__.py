"""From a model's columns to its design matrix."""
