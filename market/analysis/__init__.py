"""Analysis of markets and of runs."""
