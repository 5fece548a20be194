"""Counts, risks, their ratios and differences, and tests of association."""
