"""Plots. Each but `replay` returns a matplotlib figure for `save`, and none needs a display.

The imports below say which file has each plot. The plots build on these files:

    style.py     the empty figure, the small print under it, and saving
    fonts.py     fonts for names in any script
    colours.py   the colours of messages and of policies
    families.py  which policies share a colour
    runs.py      for plots of runs, from `simulate` or `compare`
    moments.py   for those that draw one round, person by person
    stages.py    for those that draw one step of TTC
    frames.py    a round or a step as HTML, for the replay and the dashboard
    drawing.py   its two columns of people, and the lines between them
    bars.py      its chart of totals, in a large market
    rows.py      for plots of a sweep's rows

`figure` is the whole picture, and `ax` is one panel of it. A "key" is a legend.
"""

from market.presentation.plots.animation import replay, save_animation
from market.presentation.plots.averages import draw_means, means
from market.presentation.plots.colours import policy_colour
from market.presentation.plots.costs import cost_map
from market.presentation.plots.lists import struck_lists
from market.presentation.plots.pointing import pointing_graph
from market.presentation.plots.ranks import rank_distribution
from market.presentation.plots.rounds import round_graph
from market.presentation.plots.savings import frontier
from market.presentation.plots.stable import lattice
from market.presentation.plots.style import note, panels, save
from market.presentation.plots.sweeps import distributions, final_pairs, relation
from market.presentation.plots.totals import final_pairs_by_round, messages_by_round, pairs_by_round
from market.presentation.plots.wages import wages_by_round
from market.presentation.plots.waste import usefulness

__all__ = [
    "cost_map",
    "distributions",
    "draw_means",
    "final_pairs",
    "final_pairs_by_round",
    "frontier",
    "lattice",
    "means",
    "messages_by_round",
    "note",
    "pairs_by_round",
    "panels",
    "pointing_graph",
    "policy_colour",
    "rank_distribution",
    "relation",
    "replay",
    "round_graph",
    "save",
    "save_animation",
    "struck_lists",
    "usefulness",
    "wages_by_round",
]
