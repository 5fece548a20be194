"""Multiple imputation: the completed frames, how they are made, and how any analysis of them is pooled."""
