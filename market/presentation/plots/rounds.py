"""Pictures of one round, person by person: the graph, and the struck-out lists."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Patch, Rectangle

from market.errors import MarketError, check_whole, counted
from market.presentation.plots.style import (
    GREY,
    HELD_COLOUR,
    KIND_COLOURS,
    literal,
    name_fonts,
    note,
    panels,
    policy_colour,
    text_width,
)
from market.presentation.plots.totals import KIND_LABELS, Runs, as_results, name_of, overview
from market.problem.market import Market
from market.problem.side import Name, Pair, Side
from market.simulation.log import DIRECT, PREEMPTIVE, PROPOSAL
from market.simulation.replay import replay
from market.simulation.result import Result

MOST_DRAWN = 24
TOO_LARGE = f"Over {MOST_DRAWN} a side is too many to draw person by person, so these are totals."
_DASHES: dict[str, Any] = {PROPOSAL: "-", DIRECT: (0, (4, 2)), PREEMPTIVE: (0, (1, 1.5))}


def drawable(market: Market) -> bool:
    """Whether a market is small enough to draw person by person."""
    return max(len(market.men), len(market.women)) <= MOST_DRAWN


@dataclass
class _Moment:
    """A run at the end of a round. Pairs are (proposer, receiver)."""

    title: str
    sent: dict[str, list[Pair]] = field(default_factory=dict)  # in this round, by kind
    rejected: dict[Pair, str] = field(default_factory=dict)  # so far, with the kind
    held: list[Pair] = field(default_factory=list)


def _moment(result: Result, number: int) -> _Moment:
    when = f"round {number}" if number else "before round 1"
    if number > result.rounds:
        when = f"finished in {counted(result.rounds, 'round')}"
    moment = _Moment(f"{name_of(result)}, {when}")
    for each in replay(result.log.filter(round=range(number + 1))):
        moment.held = [(man, woman) for woman, men in each.holding.items() for man in men]
        moment.rejected |= dict.fromkeys(each.direct, DIRECT)
        moment.rejected |= dict.fromkeys(each.preemptive, PREEMPTIVE)
        if each.number == number:
            moment.sent = {
                PROPOSAL: each.proposals,
                DIRECT: each.direct,
                PREEMPTIVE: each.preemptive,
            }
            moment.title += " (idle)" * each.idle
    return moment


def _round_number(results: list[Result], given: int | None) -> int:
    last = max(result.rounds for result in results)
    if given is not None and check_whole(given, "The round") > last:
        raise MarketError(f"There is no round {given}: the run takes {counted(last, 'round')}.")
    return last if given is None else int(given)


def _widest(names: Iterable[Name]) -> float:
    return max((text_width(name) for name in names), default=0)


def round_graph(runs: Runs, round: int | None = None) -> Figure:
    """Draw a round (default: the last) as a bipartite graph, a panel to a policy."""
    results = as_results(runs)
    number, market = _round_number(results, round), results[0].market
    if not drawable(market):
        return overview(results, TOO_LARGE, number)
    rows = max(len(market.men), len(market.women), 3)
    margins = sum(_widest(_captions(side)) for side in market.sides())
    width = max(3.9 + margins, 7.4 / len(results))
    figure, axes = panels(len(results), width=width, height=1.9 + min(0.5, 8 / rows) * rows)
    for ax, result in zip(axes, results, strict=True):
        _draw_graph(ax, result, _moment(result, number), width - 0.2)
    keys = [Line2D([], [], color=HELD_COLOUR, linewidth=7, label="held")]
    keys += [
        Line2D(
            [],
            [],
            color=KIND_COLOURS[kind],
            linestyle=dashes,
            linewidth=1.8,
            label=KIND_LABELS[kind],
        )
        for kind, dashes in _DASHES.items()
    ]
    _finish(figure, keys, market)
    return figure


def _finish(figure: Figure, keys: list[Any], market: Market) -> None:
    figure.legend(handles=keys, loc="outside upper center", ncols=4, frameon=False, fontsize=9)
    if market.description:
        note(figure, market.description)


def _captions(side: Side) -> list[str]:
    return [
        f"{name}" if places == 1 else f"{name} ({places} places)"
        for name, places in zip(side, side.capacities.tolist(), strict=True)
    ]


def _draw_graph(ax: Axes, result: Result, moment: _Moment, width: float) -> None:
    sides = result.market.sides(result.propose)
    left, right = _widest(_captions(sides[0])) + 0.5, width - _widest(_captions(sides[1])) - 0.5
    places = []
    for own, (side, x, shift) in enumerate(zip(sides, (left, right), (-0.15, 0.15), strict=True)):
        places.append({name: (x, (i + 0.5) / len(side)) for i, name in enumerate(side)})
        paired = {pair[own] for pair in moment.held}
        ax.text(
            x, 0, literal(side.label), ha="center", va="bottom", color=GREY, family=name_fonts()
        )
        for (name, (_, y)), caption in zip(places[own].items(), _captions(side), strict=True):
            fill = "#222222" if name in paired else "white"
            ax.plot(x, y, "o", ms=9, mfc=fill, mec="#222222", zorder=5)
            side_of_dot = "left" if own else "right"
            ax.text(
                x + shift, y, literal(caption), ha=side_of_dot, va="center", family=name_fonts()
            )
    for man, woman in moment.held:
        ends = zip(places[0][man], places[1][woman], strict=True)
        ax.plot(*ends, color=HELD_COLOUR, linewidth=7, solid_capstyle="round", zorder=1)
    for kind, pairs in moment.sent.items():
        for man, woman in pairs:
            start, end = (places[0][man], places[1][woman])[:: 1 if kind == PROPOSAL else -1]
            arrow = FancyArrowPatch(
                start,
                end,
                arrowstyle="-|>",
                mutation_scale=12,
                shrinkA=7,
                shrinkB=7,
                connectionstyle=f"arc3,rad={0.1 if kind == DIRECT else 0}",  # clear of the proposal
                color=KIND_COLOURS[kind],
                linestyle=_DASHES[kind],
                linewidth=1.3,
                zorder=2 if kind == PREEMPTIVE else 3,
            )
            ax.add_artist(arrow)
    ax.set_title(
        moment.title,
        color=policy_colour(result.policy),
        fontweight="bold",
        pad=12,
        x=(left + right) / 2 / width,
    )
    ax.set(xlim=(0, width), ylim=(1, -0.04))
    ax.set_axis_off()


def struck_lists(runs: Runs, round: int | None = None) -> Figure:
    """Draw the lists after a round (default: the last), with rejected entries struck out."""
    results = as_results(runs)
    number, market = _round_number(results, round), results[0].market
    if not drawable(market):
        return overview(results, TOO_LARGE, number)
    width = max(_block_width(side) for side in market.sides()) + 0.3
    rows = len(market.men) + len(market.women) + 2.6
    width = max(width, 6.4 / len(results))
    figure, axes = panels(len(results), width=width + 0.2, height=1.1 + 0.3 * rows)
    for ax, result in zip(axes, results, strict=True):
        moment = _moment(result, number)
        proposers, receivers = market.sides(result.propose)
        _draw_lists(ax, proposers, moment, top=0, step=1)
        _draw_lists(ax, receivers, moment, top=len(proposers) + 1.5, step=-1)
        ax.set_title(
            moment.title, color=policy_colour(result.policy), fontweight="bold", loc="left"
        )
        ax.set(xlim=(0, width), ylim=(rows - 0.5, -0.5))
        ax.set_axis_off()
    keys = [
        Patch(color=HELD_COLOUR, label="held"),
        Patch(fill=False, edgecolor=KIND_COLOURS[DIRECT], label="direct rejection (boxed)"),
        Line2D([], [], color=KIND_COLOURS[PREEMPTIVE], label="pre-emptive rejection"),
    ]
    _finish(figure, keys, market)
    return figure


def _block_width(side: Side) -> float:
    return _widest(side) + 0.3 + side.lengths.max(initial=0) * (_widest(side.others) + 0.2)


def _draw_lists(ax: Axes, side: Side, moment: _Moment, top: float, step: int) -> None:
    indent, cell = _widest(side) + 0.3, _widest(side.others) + 0.2
    ax.text(0, top, literal(side.label), va="center", color=GREY, family=name_fonts())
    for row, (name, others) in enumerate(side.items(), 1):
        y = top + row
        ax.text(0, y, literal(f"{name}:"), va="center", family=name_fonts())
        for column, other in enumerate(others):
            pair = (name, other) if step == 1 else (other, name)
            x, kind = indent + column * cell, moment.rejected.get(pair)
            box = (x + 0.03, y - 0.38), cell - 0.06, 0.76
            if pair in moment.held:
                ax.add_patch(Rectangle(*box, color=HELD_COLOUR))
            if kind == DIRECT:
                ax.add_patch(Rectangle(*box, fill=False, edgecolor=KIND_COLOURS[kind]))
            if kind:
                ax.plot([x + 0.06, x + cell - 0.06], [y, y], color=KIND_COLOURS[kind], lw=1.3)
            colour = "#777777" if kind else "black"
            ax.text(
                x + cell / 2,
                y,
                literal(other),
                ha="center",
                va="center",
                color=colour,
                family=name_fonts(),
            )
