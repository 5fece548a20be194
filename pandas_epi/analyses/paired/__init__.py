"""Matched sets, agreement and diagnostic accuracy."""
