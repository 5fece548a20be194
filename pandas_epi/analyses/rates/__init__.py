"""Rates, standardisation, and measures of impact."""
