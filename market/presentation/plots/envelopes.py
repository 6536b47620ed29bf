"""The envelopes that mark slow letters on the arrows of `round_graph`."""

from matplotlib.lines import Line2D
from matplotlib.path import Path

from market.simulation.records.replay import Letter

Point = tuple[float, float]

# The outline, from the top left corner, and then the flap.
_ENVELOPE = Path([(-3, 2), (-3, -2), (3, -2), (3, 2), (-3, 2), (0, -0.4), (3, 2), (-3, 2)])
_SIZE = 11  # in points
# Shares of the way along an arrow. The middle is where most arrows cross, so it is crowded.
_WHEN_SENT = 0.2
_ON_ARRIVAL = 0.84


def envelope(colour: str, has_arrived: bool, label: str = "") -> Line2D:
    """Return an envelope that has yet to be placed. It is filled once it has arrived."""
    return Line2D(
        [],
        [],
        linestyle="none",
        marker=_ENVELOPE,
        markersize=_SIZE,
        markerfacecolor=colour if has_arrived else "white",
        markeredgecolor="white" if has_arrived else colour,
        markeredgewidth=0.8,
        zorder=4,
        label=label,
    )


def share_of_the_way(letter: Letter, number: int) -> float:
    """Return how far along its arrow a slow letter is drawn, when this round ends."""
    share_of_the_time = (number - letter.sent) / (letter.due - letter.sent)
    return _WHEN_SENT + share_of_the_time * (_ON_ARRIVAL - _WHEN_SENT)


def point_on_arrow(start: Point, end: Point, bend: float, share: float, height: float) -> Point:
    """Return the point this share of the way along one of matplotlib's "arc3" curves.

    It bends them on the page, so this needs the panel's `height` in inches. There y runs downwards.
    """
    start_x, start_y = start
    end_x, end_y = end
    across = end_x - start_x
    down = end_y - start_y
    bulge = 2 * share * (1 - share) * bend
    x = start_x + share * across - bulge * down * height
    y = start_y + share * down + bulge * across / height
    return x, y
