"""Across strata: pooled estimates, homogeneity and trend."""
