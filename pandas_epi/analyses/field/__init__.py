"""Outbreaks, markers and the planning of studies."""
