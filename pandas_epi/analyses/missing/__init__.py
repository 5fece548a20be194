"""Missing values: how many there are, and multiple imputation."""
