"""Two columns of people and the lines between them, for a page. It shows a round or a step of TTC.

The names are HTML, so the browser wraps them and chooses their fonts. All rows of a column are
equally high, so a line's ends are known as percentages of the height, whatever that turns out to
be. A `mark` is one or more classes of `frame.css`, which gives the colours and dashes.
"""

from collections import defaultdict
from typing import NamedTuple

from market.presentation.text.markup import name_html

_HEADS = {False: "M0 -4.5 L9 0 L0 4.5 Z", True: "M0 -4.5 L-9 0 L0 4.5 Z"}  # by `leftwards`
_ENVELOPE = '<path class="envelope" d="M-7 -5 H7 V5 H-7 Z L0 1 L7 -5"/>'


class Person(NamedTuple):
    """A box in a column."""

    name: object
    remark: str  # HTML for the small print, such as "2 places"
    mark: str


class Column(NamedTuple):
    """One side of the market."""

    label: str
    people: list[Person]


class Line(NamedTuple):
    """An arrow or a band between a person in each column, by their positions."""

    left: int
    right: int
    mark: str
    leftwards: bool = False
    is_band: bool = False
    envelope_at: float | None = None  # as a share of the way from the sender

    @property
    def route(self) -> tuple[int, int, bool]:
        """Lines with the same route lie on each other, as a proposal does on its band."""
        return self.left, self.right, self.leftwards


def drawing(left: Column, right: Column, lines: list[Line]) -> str:
    """Return the drawing. Later lines lie on top."""
    left_ends = _ends(lines, len(left.people), on_left=True)
    right_ends = _ends(lines, len(right.people), on_left=False)
    shapes = [_shape(line, left_ends[line], right_ends[line]) for line in lines]
    return (
        '<div class="drawing">'
        f'<span class="side">{name_html(left.label)}</span><span></span>'
        f'<span class="side">{name_html(right.label)}</span>'
        f"{_column(left)}"
        f'<div class="lines"><svg aria-hidden="true">{"".join(shapes)}</svg></div>'
        f"{_column(right)}"
        "</div>"
    )


def _column(column: Column) -> str:
    boxes = []
    for person in column.people:
        name = f'<span class="name">{name_html(person.name)}</span>'
        remark = f"<small>{person.remark}</small>" if person.remark else ""
        boxes.append(f'<div class="person {person.mark}">{name}{remark}</div>')
    return f'<div class="people">{"".join(boxes)}</div>'


def _ends(lines: list[Line], people: int, *, on_left: bool) -> dict[Line, float]:
    """Return how far down a column each line ends. A person's routes are spread over their box."""
    owner_of = {line: line.left if on_left else line.right for line in lines}
    routes_of = defaultdict(set)
    for line in lines:
        routes_of[owner_of[line]].add(line.route)

    ends = {}
    for line, owner in owner_of.items():
        routes = sorted(routes_of[owner])  # by their far ends, so that they do not cross
        within_row = (routes.index(line.route) + 1) / (len(routes) + 1)
        ends[line] = 100 * (owner + within_row) / people
    return ends


def _shape(line: Line, left_y: float, right_y: float) -> str:
    """Return a curve that leaves and arrives level. It stretches, but its head and width do not."""
    path = f"M0 {left_y:.1f} C33.3 {left_y:.1f} 66.7 {right_y:.1f} 100 {right_y:.1f}"
    stretched = 'viewBox="0 0 100 100" preserveAspectRatio="none"'
    parts = [f'<svg {stretched}><path class="curve" d="{path}"/></svg>']
    if not line.is_band:
        x, y = (0, left_y) if line.leftwards else (100, right_y)
        parts.append(_at(x, y, f'<path class="head" d="{_HEADS[line.leftwards]}"/>'))
    if line.envelope_at is not None:
        across = 1 - line.envelope_at if line.leftwards else line.envelope_at
        down = across**2 * (3 - 2 * across)  # the height of that curve, from 0 to 1
        parts.append(_at(100 * across, left_y + down * (right_y - left_y), _ENVELOPE))
    kind = "band" if line.is_band else "arrow"
    return f'<g class="{kind} {line.mark}">{"".join(parts)}</g>'


def _at(x: float, y: float, shape: str) -> str:
    return f'<svg x="{x:.1f}%" y="{y:.1f}%">{shape}</svg>'


# The key


def line_sample(line: Line) -> str:
    """Return a short, level piece of a line."""
    return f'<svg class="sample" aria-hidden="true">{_shape(line, 50, 50)}</svg>'


def box_sample(mark: str) -> str:
    """Return a small box with no name in it."""
    return f'<span class="sample person {mark}"></span>'


def key(samples: dict[str, str]) -> str:
    """Return a key, given each sample under its label. Both are HTML."""
    entries = [f"<span>{sample}{label}</span>" for label, sample in samples.items()]
    return f'<p class="key">{"".join(entries)}</p>'
