"""One round as a bipartite graph. Across a panel the unit is an inch; down it, y runs 0 to 1."""

from __future__ import annotations

from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path
from matplotlib.typing import LineStyleType

from market.presentation.plots.colours import (
    CROSSED_COLOUR,
    GONE_COLOUR,
    GREY,
    IGNORED_COLOUR,
    KIND_COLOURS,
    WAITING_COLOUR,
)
from market.presentation.plots.moments import (
    BAND_WIDTH,
    KEY_LINE_WIDTH,
    TOO_LARGE,
    Moment,
    add_key_and_note,
    captions,
    drawable,
    moments,
    pair_colours,
    remarks,
    round_number,
    unusual_proposals,
)
from market.presentation.plots.runs import (
    ARRIVES_LABEL,
    GONE_LABEL,
    IN_THE_POST_LABEL,
    KIND_LABELS,
    TO_COME_LABEL,
    Runs,
    as_results,
)
from market.presentation.plots.style import literal, panels, text_width
from market.presentation.plots.totals import totals_instead
from market.problem.market import Market
from market.problem.side import Name, Pair, Side
from market.simulation.records import backlog
from market.simulation.records.events import (
    DIRECT,
    FROM_PROPOSERS,
    KINDS,
    PREEMPTIVE,
    PROPOSAL,
    RECALL,
    REFUSAL,
)
from market.simulation.records.replay import Letter, State
from market.simulation.records.result import Result

# In inches.
_WIDTH_BESIDES_NAMES = 3.9
_LEAST_FIGURE_WIDTH = 7.4  # the key needs this much
_PANEL_PADDING = 0.2
_ROOM_BESIDE_NAMES = 0.5  # from the panel's edge to the dots, less the widest name
_DOT_TO_NAME = 0.15
_HEIGHT_BESIDES_ROWS = 1.9
_HEIGHT_BESIDES_PANEL = 1.2  # roughly: the key, the heading and the small print
_ROW_HEIGHT = 0.5
_MOST_HEIGHT_OF_ROWS = 8  # more rows than fit in this are squeezed

_FEWEST_ROWS = 3
_DOT_COLOUR = "#222222"
_BEND = 0.1
_OPACITY_IN_THE_POST = 0.3
_DASHES: dict[str, LineStyleType] = {
    PROPOSAL: "-",
    DIRECT: (0, (4, 2)),
    PREEMPTIVE: (0, (1, 1.5)),
    RECALL: "-",
    REFUSAL: (0, (4, 2)),
}
Point = tuple[float, float]

# The outline, from the top left corner, and then the flap.
_ENVELOPE = Path([(-3, 2), (-3, -2), (3, -2), (3, 2), (-3, 2), (0, -0.4), (3, 2), (-3, 2)])
_SIZE = 11  # in points
# Shares of the way along an arrow. The middle is where most arrows cross, so it is crowded.
_WHEN_SENT = 0.2
_ON_ARRIVAL = 0.84


class _Dots(NamedTuple):
    """Where each person's dot is, on a panel of about this height in inches."""

    proposers: dict[Name, Point]
    receivers: dict[Name, Point]
    height: float


def round_graph(runs: Runs, round: int | None = None) -> Figure:
    """Draw one round as a bipartite graph, a panel to a run.

    The proposers are on the left. Arrows are the round's messages, and a green band joins each
    pair that is held when it ends. With a slow post, a letter that is still on its way is a pale
    arrow with an envelope. Whoever has left is a grey cross, and whoever is still to come a grey
    plus. A market with over 24 a side gets totals by round instead.

    Parameters
    ----------
    runs : Result, list of Result, or Comparison
        Runs of one market. Drawing people needs the agents engine.
    round : int, optional
        The round to draw, where 0 is the start. By default it is the longest run's last.

    Returns
    -------
    Figure
        The picture.

    Raises
    ------
    MarketError
        If `runs` is anything else, no run has that round, or a small market's run has no log.

    Examples
    --------
    >>> from market import compare, example, plots
    >>> figure = plots.round_graph(compare(example()), 1)
    >>> [ax.get_title() for ax in figure.axes]
    ['DA, round 1', 'ADA, round 1']
    """
    results = as_results(runs)
    number = round_number(results, round)
    market = results[0].market
    if not drawable(market):
        return totals_instead(results, TOO_LARGE, number)

    names_width = _names_width(market, market.men) + _names_width(market, market.women)
    width = max(_WIDTH_BESIDES_NAMES + names_width, _LEAST_FIGURE_WIDTH / len(results))
    rows = max(len(market.men), len(market.women), _FEWEST_ROWS)
    row_height = min(_ROW_HEIGHT, _MOST_HEIGHT_OF_ROWS / rows)
    height = _HEIGHT_BESIDES_ROWS + row_height * rows
    figure, axes = panels(len(results), width=width, height=height)
    for ax, result, moment in zip(axes, results, moments(results, number), strict=True):
        inner_width = width - _PANEL_PADDING
        proposers, receivers = market.sides(result.propose)
        left = _names_width(market, proposers) + _ROOM_BESIDE_NAMES
        right = inner_width - _names_width(market, receivers) - _ROOM_BESIDE_NAMES
        middle = (left + right) / 2 / inner_width
        ax.set_title(moment.title, color=moment.colour, fontweight="bold", pad=12, x=middle)
        ax.set(xlim=(0, inner_width), ylim=(1, -0.04))  # upside down, with room for the labels
        ax.set_axis_off()
        dots = _draw_sides(ax, result, moment.state, left, right, height - _HEIGHT_BESIDES_PANEL)
        _draw_round(ax, dots, moment)
    add_key_and_note(figure, graph_key(results), results)
    return figure


def _names_width(market: Market, side: Side) -> float:
    return text_width(captions(side, remarks(market, side)))


def _draw_sides(
    ax: Axes, result: Result, state: State, left: float, right: float, height: float
) -> _Dots:
    """Draw the two columns of people, at these distances across the panel."""
    market = result.market
    proposers, receivers = market.sides(result.propose)
    return _Dots(
        proposers=_draw_people(ax, market, proposers, left, state, proposing=True),
        receivers=_draw_people(ax, market, receivers, right, state, proposing=False),
        height=height,
    )


def _draw_people(
    ax: Axes, market: Market, side: Side, x: float, state: State, proposing: bool
) -> dict[Name, Point]:
    """Draw a side as a column of dots, filled for those in a pair. Return where each dot is."""
    if proposing:
        paired = {proposer for proposer, _ in state.held}
        caption_x = x - _DOT_TO_NAME
        align = "right"
    else:
        paired = {receiver for _, receiver in state.held}
        caption_x = x + _DOT_TO_NAME
        align = "left"
    ax.text(x, 0, literal(side.label), ha="center", va="bottom", color=GREY)
    texts = captions(side, remarks(market, side))
    dots = {}
    for row, name in enumerate(side):
        y = (row + 0.5) / len(side)
        text = ax.text(caption_x, y, literal(texts[row]), ha=align, va="center")
        if state.has_left(name, proposing):
            ax.plot(x, y, "X", ms=9, color=GONE_COLOUR, zorder=5)
            text.set_color(GONE_COLOUR)
        elif state.is_to_come(name, proposing):
            ax.plot(x, y, "P", ms=9, color=GONE_COLOUR, markerfacecolor="white", zorder=5)
            text.set_color(GONE_COLOUR)
        else:
            fill = _DOT_COLOUR if name in paired else "white"
            ax.plot(x, y, "o", ms=9, markerfacecolor=fill, markeredgecolor=_DOT_COLOUR, zorder=5)
        dots[name] = (x, y)
    return dots


def _draw_round(ax: Axes, dots: _Dots, moment: Moment) -> None:
    """Draw what joins the two columns."""
    for pair in moment.state.held:
        _draw_band(ax, dots, pair, moment.pair_colour)
    for proposal in moment.state.waiting:
        _draw_band(ax, dots, proposal.pair, WAITING_COLOUR)
    _draw_letters(ax, dots, moment.state)


def _draw_band(ax: Axes, dots: _Dots, pair: Pair, colour: str) -> None:
    """Join a pair with a thick line, behind everything else."""
    proposer, receiver = pair
    left_x, left_y = dots.proposers[proposer]
    right_x, right_y = dots.receivers[receiver]
    ax.plot(
        [left_x, right_x],
        [left_y, right_y],
        color=colour,
        linewidth=BAND_WIDTH,
        solid_capstyle="round",
        zorder=1,
    )


def _draw_letters(ax: Axes, dots: _Dots, state: State) -> None:
    """Draw the messages that arrive in this round, and those that are still in the post."""
    for letter in state.arrived + state.in_the_post:
        start, end = _ends(dots, letter)
        colour = _colour(letter)
        bend = _bend(letter)
        has_arrived = letter in state.arrived
        arrow = _arrow(start, end, letter.kind, colour, bend)
        if not has_arrived:
            arrow.set_alpha(_OPACITY_IN_THE_POST)
        ax.add_artist(arrow)
        if letter.due > letter.sent:
            share = share_of_the_way(letter, state.round)
            x, y = _point_on_arrow(start, end, bend, share, dots.height)
            mark = _envelope(colour, has_arrived)
            mark.set_data([x], [y])
            ax.add_line(mark)


def _ends(dots: _Dots, letter: Letter) -> tuple[Point, Point]:
    """Return the sender's dot and the recipient's."""
    proposer, receiver = letter.pair
    if letter.kind in FROM_PROPOSERS:
        return dots.proposers[proposer], dots.receivers[receiver]
    return dots.receivers[receiver], dots.proposers[proposer]


def _colour(letter: Letter) -> str:
    if letter.ignores:
        return IGNORED_COLOUR
    if letter.kind == PROPOSAL and letter.crosses:
        return CROSSED_COLOUR
    return KIND_COLOURS[letter.kind]


def _bend(letter: Letter) -> float:
    """Return the bend that keeps a letter clear of the one that it answers or crosses."""
    if letter.kind in (DIRECT, REFUSAL):
        return _BEND
    if letter.kind == PREEMPTIVE and letter.crosses:
        return -_BEND
    return 0


def _arrow(start: Point, end: Point, kind: str, colour: str, bend: float) -> FancyArrowPatch:
    return FancyArrowPatch(
        start,
        end,
        arrowstyle="-|>",
        mutation_scale=12,  # the size of the head
        shrinkA=7,  # both ends stop short of the dots
        shrinkB=7,
        connectionstyle=f"arc3,rad={bend}",
        color=colour,
        linestyle=_DASHES[kind],
        linewidth=1.3,
        zorder=2 if kind == PREEMPTIVE else 3,  # there are many, so they go underneath
    )


def graph_key(results: list[Result]) -> list[Line2D]:
    """Return an entry for each mark that these runs' graphs may have."""
    entries = []
    for label, colour in pair_colours(results).items():
        entries.append(Line2D([], [], color=colour, linewidth=BAND_WIDTH, label=label))
    for kind in max((result.log.history.kinds for result in results), key=len):
        dashes = _DASHES[kind]
        colour = KIND_COLOURS[kind]
        label = KIND_LABELS[kind]
        entries.append(Line2D([], [], color=colour, ls=dashes, lw=KEY_LINE_WIDTH, label=label))
    if any(backlog.in_the_post(result.log, *KINDS).any() for result in results):
        entries.append(_envelope(GREY, has_arrived=False, label=IN_THE_POST_LABEL))
        entries.append(_envelope(GREY, has_arrived=True, label=ARRIVES_LABEL))
    if any(result.anybody_left for result in results):
        cross = Line2D([], [], color=GONE_COLOUR, ls="none", marker="X", ms=9, label=GONE_LABEL)
        entries.append(cross)
    if any(any(result.log.history.latecomers) for result in results):
        plus = Line2D([], [], color=GONE_COLOUR, ls="none", marker="P", ms=9, label=TO_COME_LABEL)
        plus.set_markerfacecolor("white")
        entries.append(plus)
    return entries + unusual_proposals(results)


# The envelopes that mark slow letters on the arrows


def _envelope(colour: str, has_arrived: bool, label: str = "") -> Line2D:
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


def _point_on_arrow(start: Point, end: Point, bend: float, share: float, height: float) -> Point:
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
