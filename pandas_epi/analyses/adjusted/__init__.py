"""Means, and effects adjusted by standardisation and weighting."""
