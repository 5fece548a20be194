"""The path that every call takes: arguments → study → comparisons or a fitted model → rows."""
