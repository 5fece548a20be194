"""Lines through the logarithms of rates, for many series at once."""
