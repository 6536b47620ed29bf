"""Plots. Each function returns a matplotlib figure, and none needs a display."""

from market.presentation.plots.style import panels, policy_colour, save
from market.presentation.plots.sweeps import distributions, final_pairs, means, relation

__all__ = ["distributions", "final_pairs", "means", "panels", "policy_colour", "relation", "save"]
