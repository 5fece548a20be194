"""From counts and a design to fits, and from fits to rows."""
