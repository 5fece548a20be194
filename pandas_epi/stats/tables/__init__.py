"""One table at a time: proportions, their ratios and differences, independence and agreement."""
