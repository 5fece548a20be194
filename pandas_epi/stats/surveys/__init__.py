"""Estimators for complex surveys. Their variances come from `influence`."""
