"""Nothing hides anything else in TTC's picture, or in the plot of ranks."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.transforms import Bbox

from market import Market, assign, example, plots, random_market

PEOPLE = [f"Alexandria Montgomery {number}" for number in range(6)]
HOUSES = [f"The Old Vicarage, flat {number}" for number in range(3)]
LONG_NAMES = Market(dict.fromkeys(PEOPLE, HOUSES), dict.fromkeys(HOUSES, PEOPLE))


@pytest.mark.parametrize(
    "market", [example(), LONG_NAMES, random_market(24, correlation=1, seed=1)]
)
def test_arrowheads_and_names_are_all_clear_of_each_other(market):
    figure = plots.pointing_graph(market)
    (ax,) = figure.axes
    heads = [line for line in ax.lines if line.get_marker() in ("<", ">")]
    assert len(heads) == len(market.men) + len(market.women)
    boxes = [artist.get_window_extent() for artist in [*heads, *ax.texts]]
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    assert Bbox.union([figure.bbox, *boxes]).bounds == figure.bbox.bounds

    # An arrow's tail is as far from every other arrow as its head is.
    for end in (0, -1):
        heights = sorted(arrow.get_path().vertices[end, 1] for arrow in ax.patches)
        assert np.diff(heights).min() > 0.1


def test_every_mechanism_shows_where_their_lines_coincide():
    same = assign(example(), "da")
    figure = plots.rank_distribution(dict.fromkeys(["da", "ada", "ttc", "eada"], same))
    ax = figure.axes[1]
    on_top = {to_hex(colour) for colour in ax.collections[0].get_colors()}
    assert on_top == {to_hex(line.get_color()) for line in ax.lines}
    assert len(on_top) == 4


def test_lines_of_one_point_are_rings_of_different_sizes():
    same = assign(Market({"al": ["xi"]}, {"xi": ["al"]}, labels={"men": "people"}))
    figure = plots.rank_distribution({"da": same, "ttc": same})
    first, second = figure.axes[1].lines
    assert first.get_markersize() < second.get_markersize() and second.get_fillstyle() == "none"
    assert figure.get_suptitle() == "What people get"
