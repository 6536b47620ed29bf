"""A run at the end of one round, and what `round_graph` and `struck_lists` share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from market.errors import MarketError, check_whole, counted
from market.presentation.plots.colours import (
    CROSSED_COLOUR,
    FINAL_COLOUR,
    HELD_COLOUR,
    IGNORED_COLOUR,
    WAITING_COLOUR,
)
from market.presentation.plots.runs import (
    CROSSED_LABEL,
    IGNORED_LABEL,
    WAITING_LABEL,
    colours_of,
    name_of,
    with_run_options,
)
from market.presentation.plots.style import kept_in_order, key_width, note
from market.problem.market import Market
from market.problem.side import Side
from market.simulation.records import backlog
from market.simulation.records.replay import State, state_after
from market.simulation.records.result import Result, seats_are_final

BAND_WIDTH = 7  # in points, of the band that joins a held or waiting pair
KEY_LINE_WIDTH = 1.8  # in points, of a message's line in the key
MOST_DRAWN = 24  # people on a side
TOO_LARGE = f"Over {MOST_DRAWN} a side is too many to draw person by person, so these are totals."
_USUAL_KEY_ROWS = 2
_KEY_ROW_HEIGHT = 0.2  # in inches


def drawable(market: Market) -> bool:
    """Whether a market is small enough to draw person by person."""
    return max(len(market.men), len(market.women)) <= MOST_DRAWN


def remarks(market: Market, side: Side) -> list[str]:
    """Return what is said after each name of a side: "3 places", "owns red", or nothing."""
    if market.housing is None:
        return ["" if places == 1 else f"{places} places" for places in side.capacities.tolist()]
    owned = market.housing.owned
    if side is market.men:
        return [f"owns {owned.get(person, 'nothing')}" for person in side]
    owner_of = {house: person for person, house in owned.items()}
    return [f"owned by {owner_of[house]}" if house in owner_of else "vacant" for house in side]


def captions(side: Side, its_remarks: list[str]) -> list[str]:
    """Return what stands beside each dot: "w1" or "w1 (3 places)"."""
    texts = []
    for name, remark in zip(side, its_remarks, strict=True):
        texts.append(f"{kept_in_order(name)} ({kept_in_order(remark)})" if remark else f"{name}")
    return texts


def round_number(results: list[Result], wanted: int | None) -> int:
    """Return the round to draw: the one wanted or, for None, the longest run's last."""
    last = max(result.rounds for result in results)
    if wanted is None:
        return last
    number = check_whole(wanted, "The round")
    if number > last:
        raise MarketError(f"There is no round {wanted}: the run takes {counted(last, 'round')}.")
    return number


@dataclass(frozen=True)
class Moment:
    """A run at the end of a round, with its panel's heading."""

    title: str
    when: str  # the title without the run's name
    colour: str
    pair_colour: str
    state: State


def moments(results: list[Result], number: int) -> list[Moment]:
    """Return each run as it stood at the end of this round."""
    colours = colours_of(results)
    return [_moment(run, number, colour) for run, colour in zip(results, colours, strict=True)]


def _moment(result: Result, number: int, colour: str) -> Moment:
    state = state_after(result.log, number)
    when = _when(result, number)
    if state.idle:
        when += " (idle)"
    if result.closed and number >= result.rounds:
        when += "\nclosed unfinished"
    pair_colour = FINAL_COLOUR if seats_are_final(result) else HELD_COLOUR
    return Moment(f"{name_of(result)}, {when}", when, colour, pair_colour, state)


def _when(result: Result, number: int) -> str:
    """Return "round 3" or, for a run that had ended by then, such as "finished in 2 rounds"."""
    if number > result.rounds:
        state = "finished in" if result.finished else "stopped after"
        return f"{state} {counted(result.rounds, 'round')}"
    if number == 0:
        return "before round 1"
    return f"round {number}"


def pair_colours(results: list[Result]) -> dict[str, str]:
    """Return the colours that these runs' pairs have, by what a key calls them."""
    colours = {}
    if not all(seats_are_final(result) for result in results):
        colours["held"] = HELD_COLOUR
    if any(seats_are_final(result) for result in results):
        colours["final seat"] = FINAL_COLOUR
    return colours


def unusual_proposals(results: list[Result]) -> list[Line2D]:
    """Return a key's entries for any proposals that wait, or ignore or cross a warning."""
    handles = []
    logs = [result.log for result in results]
    if any(backlog.queued(log).any() for log in logs):
        handles.append(Line2D([], [], color=WAITING_COLOUR, lw=BAND_WIDTH, label=WAITING_LABEL))
    if any(backlog.ignoring(log).any() for log in logs):
        handles.append(Line2D([], [], color=IGNORED_COLOUR, lw=KEY_LINE_WIDTH, label=IGNORED_LABEL))
    if any(backlog.crossing(log).any() for log in logs):
        handles.append(Line2D([], [], color=CROSSED_COLOUR, lw=KEY_LINE_WIDTH, label=CROSSED_LABEL))
    return handles


def add_key_and_note(figure: Figure, handles: Sequence[Artist], results: list[Result]) -> None:
    """Add the key and the small print. They follow the whole run, so all its frames match."""
    columns = 4 if len(handles) <= 4 else 3  # one row of up to four, or rows of three
    key = figure.legend(
        handles=handles, loc="outside upper center", ncols=columns, frameon=False, fontsize=9
    )
    _make_room_for_key(figure, key, rows=math.ceil(len(handles) / columns))
    small_print = with_run_options(results[0].market.description, results)
    if small_print:
        note(figure, small_print)


def _make_room_for_key(figure: Figure, key: Legend, rows: int) -> None:
    """Enlarge the figure for a long key, so that it is not cut off and the panels do not shrink."""
    figure.set_figwidth(max(figure.get_figwidth(), key_width(key)))
    extra_rows = max(rows - _USUAL_KEY_ROWS, 0)
    figure.set_figheight(figure.get_figheight() + _KEY_ROW_HEIGHT * extra_rows)
