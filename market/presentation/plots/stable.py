"""A picture of the lattice of stable matchings.

Across the panel the unit is a box, with 0 in the middle; down it, a layer, with 0 on top.
"""

from __future__ import annotations

import textwrap
from collections import Counter

import networkx as nx
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from market.errors import counted, joined
from market.presentation.plots.colours import GREY, HELD_COLOUR
from market.presentation.plots.style import kept_in_order, literal, note, panels, text_width
from market.problem.market import Market
from market.problem.matching import Matching
from market.problem.side import Name
from market.stability.stable_set import StableMatchings

_MOST_NODES = 120
_MOST_NODES_WITH_NAMES = 40
_LETTERS_IN_A_LINE = 100  # of the small print

# In inches.
_WIDEST_LABEL = 4.0
_GAP_BETWEEN_LABELS = 0.35
_LEAST_FIGURE_WIDTH = 6.5
_HEIGHT_BESIDES_LAYERS = 1.9
_LAYER_HEIGHT = 0.7
_MOST_HEIGHT_OF_LAYERS = 14  # more layers than fit in this are squeezed

# In layers, beyond the top box and the bottom one.
_CAPTION_GAP = 0.45
_MARGIN = 0.8

_Point = tuple[float, float]


def lattice(stable: StableMatchings | Market) -> Figure:
    """Draw the stable matchings, with the men's best on top and the women's at the bottom.

    Each box is a matching, and each line a rotation. A box gives the partners of the men whose
    partners vary or, if there is no room, the sum of everybody's ranks. Green boxes have the least
    such sum. With over 120 matchings, the plot shows how many stable partners people have instead.

    Parameters
    ----------
    stable : StableMatchings or Market
        The matchings, or the market in which to find them.

    Returns
    -------
    Figure
        The picture.

    Raises
    ------
    MarketError
        If `stable` is anything else, or both sides of the market have capacities above 1.

    Examples
    --------
    >>> from market import example, plots
    >>> plots.lattice(example("knuth-4x4")).get_suptitle()
    '10 stable matchings'
    """
    if not isinstance(stable, StableMatchings):
        stable = StableMatchings(stable)
    _, counted_them_all = stable.tally(_MOST_NODES)
    if not counted_them_all:
        return _partner_counts(stable)

    market = stable.market
    graph = stable.lattice()
    labels, meaning_of_labels = _labels(stable, graph)
    layers = [sorted(layer) for layer in nx.topological_generations(graph)]

    boxes_across = max(len(layer) for layer in layers)
    box_width = text_width(labels.values()) + _GAP_BETWEEN_LABELS
    width = max(_LEAST_FIGURE_WIDTH, boxes_across * box_width)
    layer_height = min(_LAYER_HEIGHT, _MOST_HEIGHT_OF_LAYERS / len(layers))
    height = _HEIGHT_BESIDES_LAYERS + layer_height * len(layers)
    title = counted(len(graph), "stable matching")
    figure, (ax,) = panels(1, title, width=width, height=height)

    _draw_graph(ax, graph, _places(graph, layers), labels, stable.egalitarian.rank_sum)
    bottom = len(layers) - 1
    top_caption = literal(f"best for the {market.men.label}")
    bottom_caption = literal(f"best for the {market.women.label}")
    ax.text(0, -_CAPTION_GAP, top_caption, ha="center", va="bottom", color=GREY)
    ax.text(0, bottom + _CAPTION_GAP, bottom_caption, ha="center", va="top", color=GREY)
    ax.set(xlim=(-boxes_across / 2, boxes_across / 2), ylim=(bottom + _MARGIN, -_MARGIN))
    ax.set_axis_off()

    remarks = [
        textwrap.fill(meaning_of_labels, _LETTERS_IN_A_LINE),
        "A line is one rotation. Green is egalitarian: the least sum of ranks.",
    ]
    if market.description:
        remarks.append(market.description)
    note(figure, "\n".join(remarks))
    return figure


def _labels(stable: StableMatchings, graph: nx.DiGraph) -> tuple[dict[int, str], str]:
    """Return the text in each node's box, and a sentence on how to read it."""
    matchings = dict(graph.nodes(data="matching"))
    men = _men_to_show(stable)
    labels = {node: _partners(matching, men) for node, matching in matchings.items()}
    if len(graph) <= _MOST_NODES_WITH_NAMES and text_width(labels.values()) <= _WIDEST_LABEL:
        whose = joined(map(kept_in_order, men), most=len(men))
        return labels, f"Each box gives the partners of {whose}, in that order."
    sums = {node: f"{matching.rank_sum:,}" for node, matching in matchings.items()}
    return sums, "There is no room for names, so each box gives the sum of everybody's ranks."


def _men_to_show(stable: StableMatchings) -> list[Name]:
    """Return the men whose partners differ between stable matchings, or all if nobody's do."""
    men = stable.market.men
    stable_partners = stable.partners["men"]
    # A man with more stable partners than places cannot have the same ones in every matching.
    movers = [man for man, partners in stable_partners.items() if len(partners) > men.capacity(man)]
    return movers or list(men)


def _partners(matching: Matching, men: list[Name]) -> str:
    """Return these men's partners: "w2  w1+w3  -" if the second has two and the third none."""
    parts = []
    for man in men:
        partners = "+".join(kept_in_order(woman) for woman in matching.ranks["men"][man])
        parts.append(partners or "-")
    return "  ".join(parts)


def _places(graph: nx.DiGraph, layers: list[list[int]]) -> dict[int, _Point]:
    """Return where each node goes: near its parents, so that few lines cross needlessly."""
    places: dict[int, _Point] = {}

    def mean_x_of_parents(node: int) -> float:
        xs = [places[parent][0] for parent in graph.predecessors(node)]
        return sum(xs) / len(xs) if xs else 0

    for depth, layer in enumerate(layers):
        middle = (len(layer) - 1) / 2
        for position, node in enumerate(sorted(layer, key=mean_x_of_parents)):
            places[node] = (position - middle, depth)
    return places


def _draw_graph(
    ax: Axes,
    graph: nx.DiGraph,
    places: dict[int, _Point],
    labels: dict[int, str],
    least_rank_sum: int,
) -> None:
    for upper, lower in graph.edges:
        upper_x, upper_y = places[upper]
        lower_x, lower_y = places[lower]
        ax.plot([upper_x, lower_x], [upper_y, lower_y], color="#999999", linewidth=1)
    for node, matching in graph.nodes(data="matching"):
        x, y = places[node]
        fill = HELD_COLOUR if matching.rank_sum == least_rank_sum else "white"
        box = {"boxstyle": "round,pad=0.3", "facecolor": fill, "edgecolor": GREY}
        label = literal(labels[node])
        ax.text(x, y, label, ha="center", va="center", bbox=box, size=9)


def _partner_counts(stable: StableMatchings) -> Figure:
    """Plot how many people on each side have 0, 1, 2, ... stable partners."""
    title = "How many stable partners people have"
    figure, axes = panels(2, title, width=4.2, height=3.8, sharey=True)
    for ax, (side_name, partners_of) in zip(axes, stable.partners.items(), strict=True):
        side, _ = stable.market.sides(side_name)
        people_by_count = Counter(len(partners) for partners in partners_of.values())
        ax.bar(list(people_by_count.keys()), list(people_by_count.values()), color=GREY)
        ax.set_xlim(-0.6, max(people_by_count.keys()) + 1)
        ax.set(xlabel="stable partners", ylabel=literal(side.label))
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    rotations = counted(len(stable.rotations), "rotation")
    remark = f"Over {_MOST_NODES} stable matchings ({rotations}) is too many to draw one by one."
    note(figure, f"{remark}\n{stable.market}")
    return figure
