"""Stratified and ordered tables."""
