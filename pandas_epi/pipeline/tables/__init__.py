"""From counts to rows of estimates and tests."""
