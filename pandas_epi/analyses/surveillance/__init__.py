"""How rates change over time, and who bears them."""
