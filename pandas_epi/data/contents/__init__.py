"""What one column holds: its codes, its levels and its kind."""
