"""From counts to curves, and from curves to rows."""
