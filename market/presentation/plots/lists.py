"""The preference lists after a round, with entries struck out.

Across a panel the unit is an inch, and down it a row of text.
"""

from __future__ import annotations

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from market.presentation.plots.colours import (
    CROSSED_COLOUR,
    GONE_COLOUR,
    GREY,
    IGNORED_COLOUR,
    KIND_COLOURS,
    POST_COLOUR,
    WAITING_COLOUR,
)
from market.presentation.plots.moments import (
    TOO_LARGE,
    Moment,
    add_key_and_note,
    drawable,
    moments,
    pair_colours,
    round_number,
    unusual_proposals,
)
from market.presentation.plots.runs import GONE_LABEL, POSTED_LABEL, TO_COME_LABEL, Runs, as_results
from market.presentation.plots.style import kept_in_order, literal, panels, text_width
from market.presentation.plots.totals import totals_instead
from market.problem.side import Side
from market.simulation.records import backlog
from market.simulation.records.events import DIRECT, PREEMPTIVE, PROPOSAL, REFUSAL, Event
from market.simulation.records.result import Result
from market.simulation.records.status import Status, status

# In inches.
_LEAST_FIGURE_WIDTH = 6.4  # the key needs this much
_PANEL_PADDING = 0.2
_GAP_AFTER_OWNER = 0.3
_GAP_BETWEEN_ENTRIES = 0.2
_GAP_AFTER_LISTS = 0.3
_BOX_INSET = 0.03  # how far an entry's box stops short of each end of its cell
_STROKE_INSET = 0.06  # the same, for a line through it
_HEIGHT_BESIDES_ROWS = 1.1
_ROW_HEIGHT = 0.3

# In rows.
_ROWS_BESIDES_LISTS = 2.6  # the two sides' labels, and the space between the sides
_DROP_TO_SECOND_LABEL = 1.5  # from the last proposer's list
_BOX_HEIGHT = 0.76
_SLANT = 0.3  # how far each end of a slanting line is from the middle of its row
_UNDERLINE = 0.27  # below the middle of its row

_REJECTED_TEXT_COLOUR = "#777777"
_GONE_SHADE = "#E9E9E9"


def struck_lists(runs: Runs, round: int | None = None) -> Figure:
    """Draw both sides' lists after a round, with rejected entries struck out, a panel to a run.

    The proposers' lists come first. Pairs that are held are shaded green, and Boston's final seats
    a darker green. A rejection is struck out on her list when she sends it, and on his when it
    reaches him. Whoever has left, or is still to come, is greyed out on every list. A market with
    over 24 a side gets totals by round instead.

    Parameters
    ----------
    runs : Result, list of Result, or Comparison
        Runs of one market. Drawing lists needs the agents engine.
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
    >>> from market import example, plots, simulate
    >>> figure = plots.struck_lists(simulate(example(), "ada"), 1)
    >>> figure.axes[0].get_title(loc="left")
    'ADA, round 1'
    """
    results = as_results(runs)
    number = round_number(results, round)
    market = results[0].market
    if not drawable(market):
        return totals_instead(results, TOO_LARGE, number)

    lists_width = max(_lists_width(market.men), _lists_width(market.women))
    width = max(lists_width + _GAP_AFTER_LISTS, _LEAST_FIGURE_WIDTH / len(results))
    rows = len(market.men) + len(market.women) + _ROWS_BESIDES_LISTS
    height = _HEIGHT_BESIDES_ROWS + _ROW_HEIGHT * rows
    figure, axes = panels(len(results), width=width + _PANEL_PADDING, height=height)
    for ax, result, moment in zip(axes, results, moments(results, number), strict=True):
        proposers, receivers = market.sides(result.propose)
        receivers_top = len(proposers) + _DROP_TO_SECOND_LABEL
        _draw_lists(ax, proposers, moment, top=0, proposing=True)
        _draw_lists(ax, receivers, moment, top=receivers_top, proposing=False)
        ax.set_title(moment.title, color=moment.colour, fontweight="bold", loc="left")
        ax.set(xlim=(0, width), ylim=(rows - 0.5, -0.5))  # upside down, so row 0 is on top
        ax.set_axis_off()
    add_key_and_note(figure, _key(results), results)
    return figure


def _indent(side: Side) -> float:
    """Return where this side's lists start, after their owners' names."""
    return text_width(side) + _GAP_AFTER_OWNER


def _cell_width(side: Side) -> float:
    """Return the room that each entry gets on this side's lists."""
    return text_width(side.others) + _GAP_BETWEEN_ENTRIES


def _lists_width(side: Side) -> float:
    """Return where this side's longest list ends."""
    longest = side.lengths.max(initial=0)
    return _indent(side) + longest * _cell_width(side)


def _draw_lists(ax: Axes, side: Side, moment: Moment, top: float, proposing: bool) -> None:
    """Draw a side's label in the row `top`, and each person's list in a row under it."""
    state = moment.state
    indent = _indent(side)
    cell_width = _cell_width(side)
    ax.text(0, top, literal(side.label), va="center", color=GREY)
    for row, (owner, choices) in enumerate(side.items(), start=1):
        y = top + row
        heading = ax.text(0, y, literal(f"{kept_in_order(owner)}:"), va="center")
        if state.has_left(owner, proposing):
            heading.set_color(GONE_COLOUR)
            _shade_row(ax, y, width=indent + len(choices) * cell_width)
        if state.is_to_come(owner, proposing):
            heading.set_color(GONE_COLOUR)
        for column, choice in enumerate(choices):
            x = indent + column * cell_width
            pair = (owner, choice) if proposing else (choice, owner)
            how_it_stands = status(state, pair, proposing)
            _mark_entry(ax, how_it_stands, moment.pair_colour, x=x, y=y, width=cell_width)
            ax.text(
                x + cell_width / 2,
                y,
                literal(choice),
                ha="center",
                va="center",
                color=_text_colour(how_it_stands),
            )


def _shade_row(ax: Axes, y: float, width: float) -> None:
    """Grey out the whole list of somebody who has left, with their name."""
    corner = (0, y - _BOX_HEIGHT / 2)
    ax.add_patch(Rectangle(corner, width - _BOX_INSET, _BOX_HEIGHT, color=_GONE_SHADE))


def _text_colour(pair: Status) -> str:
    if pair.is_gone or pair.is_to_come:
        return GONE_COLOUR
    if pair.rejection or pair.missed:
        return _REJECTED_TEXT_COLOUR
    return "black"


def _mark_entry(
    ax: Axes, pair: Status, pair_colour: str, *, x: float, y: float, width: float
) -> None:
    """Shade, box or strike out the cell that starts at (x, y), by how the pair stands."""
    corner = (x + _BOX_INSET, y - _BOX_HEIGHT / 2)
    box_width = width - 2 * _BOX_INSET
    stroke_ends = [x + _STROKE_INSET, x + width - _STROKE_INSET]

    shades = {
        _GONE_SHADE: pair.is_gone,
        pair_colour: pair.is_held,
        WAITING_COLOUR: pair.is_waiting,
        POST_COLOUR: pair.is_posted,
    }
    for colour, applies in shades.items():
        if applies:
            ax.add_patch(Rectangle(corner, box_width, _BOX_HEIGHT, color=colour))
    if pair.ignored:
        ax.plot(stroke_ends, [y + _SLANT, y - _SLANT], color=IGNORED_COLOUR)
    if pair.crossed:  # not a stroke through her name, since he may have yet to hear
        ax.plot(stroke_ends, [y + _UNDERLINE, y + _UNDERLINE], color=CROSSED_COLOUR)
    if pair.refused:  # nor this, since he may yet ask her
        ax.plot(stroke_ends, [y + _UNDERLINE, y + _UNDERLINE], color=KIND_COLOURS[REFUSAL])
    if pair.missed:
        ax.plot(stroke_ends, [y, y], color=GREY, lw=1.3)
    if pair.is_to_come:
        ax.add_patch(
            Rectangle(corner, box_width, _BOX_HEIGHT, fill=False, color=GONE_COLOUR, ls=":")
        )
    if pair.given_up:
        ax.plot(stroke_ends, [y, y], ":", color=GREY, lw=1.6, zorder=4)
    if pair.coming:
        box = Rectangle(corner, box_width, _BOX_HEIGHT, fill=False, linestyle="--")
        box.set_edgecolor(KIND_COLOURS[pair.coming])
        ax.add_patch(box)
    if pair.rejection == DIRECT:
        outline = KIND_COLOURS[DIRECT]
        ax.add_patch(Rectangle(corner, box_width, _BOX_HEIGHT, fill=False, edgecolor=outline))
    if pair.rejection:
        ax.plot(stroke_ends, [y, y], color=KIND_COLOURS[pair.rejection], lw=1.3)


def _key(results: list[Result]) -> list[Artist]:
    entries: list[Artist] = []
    for label, colour in pair_colours(results).items():
        entries.append(Patch(color=colour, label=label))
    entries += [
        Patch(fill=False, edgecolor=KIND_COLOURS[DIRECT], label="direct rejection (boxed)"),
        Line2D([], [], color=KIND_COLOURS[PREEMPTIVE], label="pre-emptive rejection"),
    ]
    logs = [result.log for result in results]
    if any(len(log.history.when(Event.GAVE_UP)) > 0 for log in logs):
        entries.append(Line2D([], [], color=GREY, linestyle=":", label="given up"))
    if any(backlog.in_the_post(log, PROPOSAL).any() for log in logs):
        entries.append(Patch(color=POST_COLOUR, label=POSTED_LABEL))
    if any(backlog.in_the_post(log, DIRECT, PREEMPTIVE).any() for log in logs):
        entries.append(Patch(fill=False, edgecolor=GREY, ls="--", label="rejection in the post"))
    if any(result.anybody_left for result in results):
        entries.append(Patch(color=_GONE_SHADE, label=GONE_LABEL))
    if any(any(log.history.latecomers) for log in logs):
        entries.append(Patch(fill=False, edgecolor=GONE_COLOUR, ls=":", label=TO_COME_LABEL))
    if any(log.history.arrivals[1] for log in logs):
        entries.append(Line2D([], [], color=GREY, label="must wait for a recall"))
    if any(result.refusals for result in results):
        entries.append(Line2D([], [], color=KIND_COLOURS[REFUSAL], label="refused (underlined)"))
    entries += unusual_proposals(results)
    return entries
