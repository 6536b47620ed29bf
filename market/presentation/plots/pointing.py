"""Who points to whom in one step of top trading cycles. The unit is an inch, and y runs down."""

from __future__ import annotations

from itertools import accumulate
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.typing import LineStyleType

from market.errors import MarketError, check_whole, counted
from market.mechanisms.schools import check_students
from market.presentation.plots.colours import FINAL_COLOUR, GONE_COLOUR, GREY
from market.presentation.plots.moments import (
    BAND_WIDTH,
    MOST_DRAWN,
    TOO_LARGE,
    captions,
    drawable,
    remarks,
)
from market.presentation.plots.stages import Stage, Stages
from market.presentation.plots.style import (
    bare_panel,
    key_width,
    literal,
    note,
    panels,
    text_width,
)
from market.problem.market import Market
from market.problem.side import Side

_LEAST_WIDTH_OF_ARROWS = 3.2
_WIDTH_TO_HEIGHT = 0.7  # of the arrows in a tall picture; steeper ones would run together
_LEAST_HEIGHT = 2.25
_ROOM_BESIDE_NAMES = 0.3  # from the picture's edge to the people, less the widest name
_DOT_TO_NAME = 0.15
_DOT_TO_TAIL = 0.09
_DOT_TO_HEAD = 0.14  # to the middle of the head
_LEVEL_LENGTH = 0.25  # arrows run level this far from each column, clear of the heads
_LABELS_HEIGHT = 0.2
_TITLE_HEIGHT = 0.4
_KEY_HEIGHT = 0.3
_KEY_MARGIN = 0.15
_NOTE_LINE_HEIGHT = 0.14

# In points.
_DOT_SIZE = 9
_HEAD_SIZE = 7
_CYCLE_WIDTH = 2
_ARROW_WIDTH = 1.1

_CYCLE_COLOUR = "#D55E00"
_ARROW_COLOUR = "#777777"  # of those in no cycle
_DASHED: LineStyleType = (0, (3, 1.5))
_PORT_GAP = 0.12  # a little more than an arrowhead is wide
_GAP_BETWEEN_PEOPLE = 0.09  # besides their ports


class _Frame(NamedTuple):
    """Where the two columns stand. It is the same in every stage of a market."""

    left: float
    right: float
    width: float
    height: float  # of the columns


def pointing_graph(market: Market, step: int = 1) -> Figure:
    """Draw who points to whom in one step of top trading cycles (TTC), with its cycles picked out.

    Each student points to his best school that remains, and each school to its best student.
    People who are out of the market by this step are pale grey. Somebody to whom many point is
    drawn taller, so that each arrow has its own place to end.

    Parameters
    ----------
    market : Market
        The men are the students, and the women the schools.
    step : int, default 1
        The step to draw, counting from 1.

    Returns
    -------
    Figure
        The picture.

    Raises
    ------
    MarketError
        If a side has over 24 people, a student has several places, or there is no such step.

    Examples
    --------
    >>> from market import example, plots
    >>> plots.pointing_graph(example(), step=2).get_suptitle()
    'TTC, step 2'
    """
    check_students(market)
    if not drawable(market):
        raise MarketError(f"Over {MOST_DRAWN} a side is too many to draw person by person.")
    number = check_whole(step, "The step", least=1)
    stages = Stages(market)
    if number > stages.steps:
        raise MarketError(f"There is no step {step}: TTC takes {counted(stages.steps, 'step')}.")
    return stage_figure(stages, number)


def stage_figure(stages: Stages, number: int) -> Figure:
    """Draw a stage with its heading, key and small print. All of a market's have one size."""
    market = stages.market
    if not drawable(market):
        return _placed_by_step(stages, number)
    frame = _frame(stages)
    figure, ax = bare_panel(frame.width, frame.height)
    _draw_stage(ax, stages, number, frame)

    middle = (frame.left + frame.right) / 2
    entries = _key(market)
    key = figure.legend(
        handles=list(entries.values()),
        labels=[literal(label) for label in entries],
        loc="upper center",
        bbox_to_anchor=(middle, frame.height),
        bbox_transform=ax.transData,
        ncols=3,
        frameon=False,
        fontsize=9,
    )
    room_for_key = key_width(key) + 2 * _KEY_MARGIN
    x_from = min(0, middle - room_for_key / 2)
    x_to = max(frame.width, middle + room_for_key / 2)
    figure.set_figwidth(x_to - x_from)

    small_print = ["anybody who is out is pale grey"]
    if market.description:
        small_print.append(market.description)
    note(figure, "; ".join(small_print))
    note_lines = len(figure.get_supxlabel().splitlines())
    top = -_LABELS_HEIGHT - _TITLE_HEIGHT
    bottom = frame.height + _KEY_HEIGHT + _NOTE_LINE_HEIGHT * (note_lines + 1)
    figure.set_figheight(bottom - top)
    ax.set(xlim=(x_from, x_to), ylim=(bottom, top))
    title_place = (middle, top + _TITLE_HEIGHT / 2)
    title = figure.suptitle(stages.title(number), fontweight="bold", va="center")
    title.set(position=title_place, transform=ax.transData)
    return figure


def _key(market: Market) -> dict[str, Line2D]:
    """Return each kind of line, by what a key calls it."""
    students, schools = market.sides()
    return {
        f"{students.label} point →": Line2D([], [], color=_ARROW_COLOUR, lw=_ARROW_WIDTH),
        f"{schools.label} point ←": Line2D([], [], color=_ARROW_COLOUR, ls=_DASHED),
        "in a cycle": Line2D([], [], color=_CYCLE_COLOUR, lw=_CYCLE_WIDTH),
    }


def seats_left(market: Market, stage: Stage) -> list[str]:
    """Return the schools' `remarks` in TTC, such as "2 of 3 seats left" if any has several."""
    capacities = market.women.capacities.tolist()
    if max(capacities, default=0) <= 1:
        return remarks(market, market.women)
    texts = []
    for free, capacity in zip(stage.seats, capacities, strict=True):
        texts.append(f"{free:,} of {counted(capacity, 'seat')} left")
    return texts


def _frame(stages: Stages) -> _Frame:
    market = stages.market
    students, schools = market.sides()
    height = max(_height_needed(len(students), len(schools)), _LEAST_HEIGHT)
    left = _margin(students, remarks(market, students))
    right = left + max(_LEAST_WIDTH_OF_ARROWS, _WIDTH_TO_HEIGHT * height)
    width = right + _margin(schools, seats_left(market, stages.at(0)))
    return _Frame(left, right, width, height)


def _margin(side: Side, its_remarks: list[str]) -> float:
    """Return the room beside a column, for the names and for half of the label."""
    names_width = text_width(captions(side, its_remarks))
    return max(names_width + _ROOM_BESIDE_NAMES, text_width([side.label]) / 2)


def _draw_stage(ax: Axes, stages: Stages, number: int, frame: _Frame) -> None:
    students, schools = stages.market.sides()
    stage = stages.at(number)
    is_outcome = number == stages.last
    if is_outcome:
        links = [Link(student, school) for student, school in stage.placed.items()]
    else:
        links = arrows_of(stage)
    left = _place(len(students), links, frame.height, on_left=True)
    right = _place(len(schools), links, frame.height, on_left=False)
    in_cycles = arrows_in_cycles(stage)

    for link in links:
        ends = (left.ports[link], right.ports[link])
        if is_outcome:
            ax.plot([frame.left, frame.right], ends, color=FINAL_COLOUR, linewidth=BAND_WIDTH)
        else:
            _draw_arrow(ax, frame, ends, link.leftwards, in_cycle=link in in_cycles)

    student_colours = {}
    school_colours = {}
    if not is_outcome:
        student_colours = dict.fromkeys(stage.students_out, GONE_COLOUR)
        school_colours = dict.fromkeys(stage.schools_out, GONE_COLOUR)
    for link in in_cycles:
        student_colours[link.left] = _CYCLE_COLOUR
        school_colours[link.right] = _CYCLE_COLOUR
    students_remarks = remarks(stages.market, students)
    schools_remarks = seats_left(stages.market, stage)
    _draw_people(ax, students, students_remarks, frame.left, left, student_colours, on_left=True)
    _draw_people(ax, schools, schools_remarks, frame.right, right, school_colours, on_left=False)


def arrows_of(stage: Stage) -> list[Link]:
    """Return who points to whom."""
    arrows = [Link(student, school) for student, school in stage.step.students.items()]
    for school, student in stage.step.schools.items():
        arrows.append(Link(student, school, leftwards=True))
    return arrows


def arrows_in_cycles(stage: Stage) -> set[Link]:
    """Return the arrows that are in a cycle."""
    arrows = set()
    for cycle in stage.step.cycles:
        for student, school in cycle:
            arrows.add(Link(student, school))
            arrows.add(Link(stage.step.schools[school], school, leftwards=True))
    return arrows


def _draw_people(
    ax: Axes,
    side: Side,
    its_remarks: list[str],
    x: float,
    places: Places,
    colours: dict[int, str],
    *,
    on_left: bool,
) -> None:
    """Draw a column: round on the left and square on the right, each as tall as their ports."""
    name_x = x - _DOT_TO_NAME if on_left else x + _DOT_TO_NAME
    align = "right" if on_left else "left"
    marker = "o" if on_left else "s"
    cap = "round" if on_left else "projecting"
    ax.text(x, 0, literal(side.label), ha="center", va="bottom", color=GREY)
    for person, caption in enumerate(captions(side, its_remarks)):
        colour = colours.get(person, "black")
        y = places.middles[person]
        half = places.spans[person] / 2
        if half == 0:  # a line of no length is not drawn
            ax.plot(x, y, marker, color=colour, markersize=_DOT_SIZE, markeredgewidth=0, zorder=5)
        else:
            ends = [y - half, y + half]
            ax.plot([x, x], ends, color=colour, linewidth=_DOT_SIZE, solid_capstyle=cap, zorder=5)
        ax.text(name_x, y, literal(caption), ha=align, va="center", color=colour)


def _draw_arrow(
    ax: Axes, frame: _Frame, ends: tuple[float, float], leftwards: bool, *, in_cycle: bool
) -> None:
    """Draw a curve that leaves and arrives level. Cycles are thicker, and lie on top."""
    left_y, right_y = ends
    if leftwards:
        left_end = (frame.left + _DOT_TO_HEAD, left_y)
        right_end = (frame.right - _DOT_TO_TAIL, right_y)
    else:
        left_end = (frame.left + _DOT_TO_TAIL, left_y)
        right_end = (frame.right - _DOT_TO_HEAD, right_y)
    bend_from = frame.left + _LEVEL_LENGTH
    bend_to = frame.right - _LEVEL_LENGTH
    pull = (bend_to - bend_from) / 4
    route = [
        (Path.MOVETO, left_end),
        (Path.LINETO, (bend_from, left_y)),
        (Path.CURVE4, (bend_from + pull, left_y)),
        (Path.CURVE4, (bend_to - pull, right_y)),
        (Path.CURVE4, (bend_to, right_y)),
        (Path.LINETO, right_end),
    ]
    path = Path([point for _, point in route], [code for code, _ in route])
    colour = _CYCLE_COLOUR if in_cycle else _ARROW_COLOUR
    shaft = PathPatch(
        path,
        fill=False,
        edgecolor=colour,
        linewidth=_CYCLE_WIDTH if in_cycle else _ARROW_WIDTH,
        linestyle=_DASHED if leftwards else "-",
        zorder=2 if in_cycle else 1,
    )
    ax.add_artist(shaft)
    head_x, head_y = left_end if leftwards else right_end
    head = "<" if leftwards else ">"
    ax.plot(head_x, head_y, head, markersize=_HEAD_SIZE, markeredgewidth=0, color=colour, zorder=3)


def _placed_by_step(stages: Stages, number: int) -> Figure:
    """Stand in for a stage of a large market, with a dotted line at that step."""
    placed = list(accumulate(stages.placed_by_step, initial=0))
    figure, (ax,) = panels(1, stages.title(number), height=4)
    ax.plot(placed, color=_CYCLE_COLOUR, drawstyle="steps-post")
    ax.axvline(min(number, stages.steps), color=GREY, linewidth=1, linestyle=":")
    ax.set(xlabel="step", ylabel=literal(f"{stages.market.men.label} placed"))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
    note(figure, f"{TOO_LARGE}\n{stages.market}")
    return figure


# Where links meet the two columns. Each has a port of its own at both ends, so a person with many
# is drawn taller. Distances are in inches, down from the top of the columns.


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


def _height_needed(left_people: int, right_people: int) -> float:
    """Return a height that is enough whoever points to whom, so that all steps can share it."""
    ports = left_people + right_people  # in one column: its own arrows, and all of the other's
    return ports * _PORT_GAP + max(left_people, right_people) * _GAP_BETWEEN_PEOPLE


def _place(people: int, links: list[Link], height: float, *, on_left: bool) -> Places:
    """Lay out one column."""
    # In the order of their far ends, one person's links do not cross each other.
    links_of: list[list[Link]] = [[] for _ in range(people)]
    for link in sorted(links):
        owner = link.left if on_left else link.right
        links_of[owner].append(link)

    spans = [max(len(own) - 1, 0) * _PORT_GAP for own in links_of]
    sizes = [span + _PORT_GAP + _GAP_BETWEEN_PEOPLE for span in spans]
    middles = _spread(sizes, height)
    ports = {}
    for own, middle, span in zip(links_of, middles, spans, strict=True):
        for index, link in enumerate(own):
            ports[link] = middle - span / 2 + index * _PORT_GAP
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
