"""Calendar periods, ROC curves and power."""
