"""Where links meet two columns of people, so that no two links share an end.

Each link has a port of its own at both ends, and a person with many links is drawn taller.
Distances are in inches, down from the top of the columns.
"""

from typing import NamedTuple

PORT_GAP = 0.12  # a little more than an arrowhead is wide
_GAP_BETWEEN_PEOPLE = 0.09  # besides their ports


class Link(NamedTuple):
    """An arrow or a band between a person in each column, by their positions."""

    left: int
    right: int
    leftwards: bool = False


class Places(NamedTuple):
    """Where things are in one column."""

    middles: list[float]  # of each person
    spans: list[float]  # from each person's first port to their last
    ports: dict[Link, float]


def height_needed(left_people: int, right_people: int) -> float:
    """Return a height that is enough whoever points to whom, so that all steps can share it."""
    ports = left_people + right_people  # in one column: its own arrows, and all of the other's
    return ports * PORT_GAP + max(left_people, right_people) * _GAP_BETWEEN_PEOPLE


def place(people: int, links: list[Link], height: float, *, on_left: bool) -> Places:
    """Lay out one column."""
    # In the order of their far ends, one person's links do not cross each other.
    links_of: list[list[Link]] = [[] for _ in range(people)]
    for link in sorted(links):
        owner = link.left if on_left else link.right
        links_of[owner].append(link)

    spans = [max(len(own) - 1, 0) * PORT_GAP for own in links_of]
    sizes = [span + PORT_GAP + _GAP_BETWEEN_PEOPLE for span in spans]
    middles = _spread(sizes, height)
    ports = {}
    for own, middle, span in zip(links_of, middles, spans, strict=True):
        for index, link in enumerate(own):
            ports[link] = middle - span / 2 + index * PORT_GAP
    return Places(middles, spans, ports)


def _spread(sizes: list[float], height: float) -> list[float]:
    """Return middles that are evenly spaced, except where a tall person pushes others aside."""
    middles = []
    top = 0.0
    for row, size in enumerate(sizes):
        even = (row + 0.5) * height / len(sizes)
        middles.append(max(even, top + size / 2))
        top = middles[row] + size / 2

    # That only pushed downwards, perhaps off the end.
    bottom = height
    for row in reversed(range(len(sizes))):
        middles[row] = min(middles[row], bottom - sizes[row] / 2)
        bottom = middles[row] - sizes[row] / 2
    return middles
