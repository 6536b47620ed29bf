"""Wages round by round, beside the core's range for each worker."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import NamedTuple, cast

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from market.errors import MarketError
from market.presentation.plots.colours import GREY
from market.presentation.plots.runs import Runs, as_results, name_of, small_print
from market.presentation.plots.style import (
    literal,
    note,
    panels,
    plain_ticks,
    text_width,
)
from market.problem.assignment import has_places_on_both_sides
from market.problem.side import Name
from market.problem.wage_market import WageMarket
from market.simulation.records.events import DIRECT, PROPOSAL
from market.simulation.records.replay import replay
from market.simulation.wages.result import WageResult
from market.stability.core import core

# With no more workers than these colours, each also has her band behind her line.
_FEW_COLOURS = ("#332288", "#CC6677", "#117733", "#C99A00", "#44AACC")
_MOST_NAMED_WORKERS = 40
_MOST_LABELLED_ROUNDS = 25
_LONGEST_LABEL = 8  # letters of a firm's name beside a line
_LONGEST_NAME = 16  # letters of a worker's name under her bar
_END_MARKERS = ("o", "x", "+", "s")  # for each run in turn

# In inches.
_RUN_WIDTH = 4.2
_BAR_WIDTH = 0.13
_LEAST_BARS_WIDTH = 1.9
_HEIGHT = 4.6
Band = tuple[float, float]


class _Worker(NamedTuple):
    """How one worker is drawn."""

    name: Name
    colour: str
    band: Band | None


def wages_by_round(runs: Runs) -> Figure:
    """Plot each worker's held wage after each round, a panel to a run, beside the core's ranges.

    Wages rise if the firms propose, and fall if the workers do. A line breaks while a worker has no
    job, and a worker with several has a line for each. If anybody's floor differs from firm to
    firm, the plot shows wages less floors, since only those have one range whoever the employer is.

    Parameters
    ----------
    runs : Result, list of Result, or Comparison
        Runs of one market with wages.

    Returns
    -------
    Figure
        The plot. Its last panel has each worker's range in the core, and where each run left her.

    Raises
    ------
    MarketError
        If `runs` is anything else.

    Examples
    --------
    >>> from market import compare, plots, random_wage_market
    >>> figure = plots.wages_by_round(compare(random_wage_market(3, step=100, seed=1)))
    >>> [ax.get_title() for ax in figure.axes]
    ['DA', 'ADA', "The core's range"]
    """
    results = _wage_results(runs)
    market = results[0].market
    as_gains = _floors_differ(market)
    bands = core_bands(market, as_gains)
    workers = _workers(list(market.women), bands or {})
    paths = [held_paths(result, as_gains) for result in results]

    bars_width = max(_LEAST_BARS_WIDTH, _BAR_WIDTH * min(len(workers), _MOST_NAMED_WORKERS))
    widths = [_RUN_WIDTH] * len(results) + [bars_width]
    figure, axes = panels(
        len(widths),
        "Wages by round",
        width=sum(widths) / len(widths),
        height=_HEIGHT,
        sharey=True,
        width_ratios=widths,
    )
    *run_axes, bars_ax = axes
    last_round = max(result.rounds for result in results)
    for ax, result, run_paths in zip(run_axes, results, paths, strict=True):
        _draw_run(ax, result, workers, run_paths, last_round)
    _draw_bars(bars_ax, workers, bars_width)
    _draw_endings(bars_ax, workers, results, paths)
    bars_ax.set_title("At the end" if bands is None else "The core's range")
    axes[0].set_ylabel("wage less floor" if as_gains else "wage")
    plain_ticks(axes[0].yaxis)
    remarks = _remarks(results[0], as_gains, has_core=bands is not None)
    note(figure, f"{remarks}\n{small_print(list(results))}")
    return figure


def _wage_results(runs: Runs) -> list[WageResult]:
    given = as_results(runs)
    results = [result for result in given if isinstance(result, WageResult)]
    if len(results) < len(given):
        raise MarketError("A plot of wages needs runs of a WageMarket, not of a market of lists.")
    if any(result.market != results[0].market for result in results):
        raise MarketError("These runs are of different markets, or steps. Plot each on its own.")
    return results


def _workers(names: list[Name], bands: dict[Name, Band]) -> list[_Worker]:
    """Return the workers. Many are sorted by their bands, so that colour follows height."""
    colours = list(_FEW_COLOURS)
    if len(names) > len(_FEW_COLOURS):
        names = sorted(names, key=lambda name: bands.get(name, (-math.inf, -math.inf)))
        shades = colormaps["turbo"]
        colours = [to_hex(shades(position / len(names))) for position in range(len(names))]
    return [
        _Worker(name, colour, bands.get(name)) for name, colour in zip(names, colours, strict=False)
    ]


def _draw_run(
    ax: Axes,
    result: WageResult,
    workers: list[_Worker],
    paths: dict[Name, list[Path]],
    last_round: int,
) -> None:
    are_few = len(workers) <= len(_FEW_COLOURS)
    for position, worker in enumerate(workers):
        # Each line is thinner than the one under it, so that equal wages all show.
        width = 1.4 + 0.7 * (len(workers) - 1 - position) if are_few else 0.9
        if are_few and worker.band:
            _draw_band(ax, worker.band, worker.colour)
        for path in paths[worker.name]:
            _draw_path(ax, path, result.rounds, worker.colour, width)
    if are_few and last_round <= _MOST_LABELLED_ROUNDS:
        _label_firms(ax, workers, paths)

    ax.set_title(name_of(result) if result.finished else f"{name_of(result)}, unfinished")
    ax.set_xlabel("round")
    ax.set_xlim(0, max(last_round, 1) * 1.05)
    ax.xaxis.set_major_locator(MaxNLocator(nbins=7, integer=True, steps=[1, 2, 5, 10]))
    plain_ticks(ax.xaxis)


def _draw_band(ax: Axes, band: Band, colour: str) -> None:
    ax.axhspan(*band, color=colour, alpha=0.08, linewidth=0)
    for edge in band:
        ax.axhline(edge, color=colour, alpha=0.6, linewidth=0.7, linestyle=":")


def _draw_path(ax: Axes, path: Path, last_round: int, colour: str, width: float) -> None:
    """Draw steps as far as the run's last round, and a dot there."""
    rounds = [point.round for point in path] + [last_round]
    levels = [point.level for point in path] + [path[-1].level]
    # Matplotlib would leave out the flat stretch before a break, so the corners are given.
    xs = []
    ys = []
    for start, end, level in zip(rounds, rounds[1:], levels, strict=False):
        xs += [start, end]
        ys += [level, level]
    ax.plot(xs, ys, color=colour, linewidth=width, marker="o", markersize=2 + width, markevery=[-1])


def _label_firms(ax: Axes, workers: list[_Worker], paths: dict[Name, list[Path]]) -> None:
    """Write the firm's name wherever a worker's job changes. Names at one spot are stacked."""
    labels_at: dict[tuple[int, float], int] = {}
    for worker in workers:
        for path in paths[worker.name]:
            for point in path:
                if point.firm is None:
                    continue
                spot = (point.round, point.level)
                below = labels_at.get(spot, 0)
                labels_at[spot] = below + 1
                ax.annotate(
                    literal(_cut(point.firm, _LONGEST_LABEL)),
                    spot,
                    xytext=(2, 4 + 8 * below),
                    textcoords="offset points",
                    color=worker.colour,
                    fontsize=8,
                )


def _draw_bars(ax: Axes, workers: list[_Worker], width: float) -> None:
    """Draw each worker's band as a bar over her name. The panel also serves as the key."""
    for position, worker in enumerate(workers):
        if worker.band:
            lowest, highest = worker.band
            bars = ax.bar(position, highest - lowest, bottom=lowest, width=0.6, alpha=0.6)
            bars[0].set_color(worker.colour)  # the edge too, which is all that one wage shows
            bars[0].sticky_edges.y.clear()  # or the axis would stop at the lowest wage
    ax.set_xlim(-0.7, len(workers) - 0.3)
    ax.xaxis.grid(False)
    ax.set_xlabel("worker")
    if len(workers) > _MOST_NAMED_WORKERS:
        ax.set_xticks([])
        return
    names = [_cut(worker.name, _LONGEST_NAME) for worker in workers]
    fit_across = text_width(names) * len(names) < width * 0.8
    ax.set_xticks(
        range(len(names)),
        [literal(name) for name in names],
        rotation=0 if fit_across else 90,
        fontsize=10 if len(workers) <= len(_FEW_COLOURS) else 7,
    )
    if not fit_across:  # upright names would take their room from the panels
        figure = cast(Figure, ax.figure)
        figure.set_figheight(_HEIGHT + text_width(names) * 0.7)
    if len(workers) <= len(_FEW_COLOURS):
        for label, worker in zip(ax.get_xticklabels(), workers, strict=True):
            label.set_color(worker.colour)


def _draw_endings(
    ax: Axes,
    workers: list[_Worker],
    results: list[WageResult],
    paths: list[dict[Name, list[Path]]],
) -> None:
    """Mark where each run left each worker."""
    size = 6 if len(workers) <= len(_FEW_COLOURS) else 3.5
    key: list[Line2D] = []
    for number, (result, run_paths) in enumerate(zip(results, paths, strict=True)):
        positions = []
        levels = []
        for position, worker in enumerate(workers):
            for path in run_paths[worker.name]:
                positions.append(position)
                levels.append(path[-1].level)
        key += ax.plot(
            positions,
            levels,
            _END_MARKERS[number % len(_END_MARKERS)],
            color="black",
            markerfacecolor="none",
            markersize=size,
            markeredgewidth=0.8,
            label=f"{name_of(result)} ends",
        )
    ax.figure.legend(
        handles=key,
        loc="upper right",  # beside the title, where it cannot be taken for a mark
        ncols=len(key),
        fontsize=8,
        frameon=False,
        labelcolor=GREY,
        handletextpad=0.1,
    )


def _cut(name: Name, most: int) -> str:
    text = str(name)
    return text if len(text) <= most else text[: most - 1] + "\N{HORIZONTAL ELLIPSIS}"


def _remarks(result: WageResult, as_gains: bool, has_core: bool) -> str:
    remarks = ["A line is a worker's wage in the job that is held, and any label is the firm."]
    if (result.market.women.capacities > 1).any():
        remarks.append("She has a line for her best job, one for her next best, and so on.")
        if has_core:
            remarks.append("Her bar is the widest of her jobs' ranges.")
    if as_gains:
        remarks.append("Floors differ by firm, so each wage is shown less its floor.")
    if not has_core:
        remarks.append("Both sides have capacities, so the core is not shown.")
    else:
        remarks.append("Wages move in steps, so may end a little outside the core.")
    return " ".join(remarks)


# What is drawn: each worker's path through a run, and her band in the core.
#
# The core fixes a range for a worker's gain, which is her wage less her floor, whoever employs her.
# That is one range of wages only if her floor is the same at every firm. So a *level* is a wage if
# that holds for every worker, and otherwise a gain.


class Point(NamedTuple):
    """A job, as it stands from the end of one round until the next point."""

    round: int
    level: float  # NaN while she has no such job
    firm: Name | None


Path = list[Point]


def _floors_differ(market: WageMarket) -> bool:
    """Whether any worker's floor differs between the firms that she could work for."""
    for floors, can_form in zip(market.floor_units.T, market.can_form.T, strict=True):
        if len(np.unique(floors[can_form])) > 1:
            return True
    return False


def core_bands(market: WageMarket, as_gains: bool) -> dict[Name, Band] | None:
    """Return the widest range of each worker's jobs in the core; None if no core can be found."""
    if has_places_on_both_sides(market.men.capacities, market.women.capacities):
        return None
    found = core(market)
    bands: dict[Name, Band] = {}
    for (firm, worker), (lowest, highest) in found.ranges(found.pairs).items():
        base = _base(market, firm, worker, as_gains)
        band = (lowest - base, highest - base)
        bands[worker] = max(band, bands.get(worker, band))  # her jobs' ranges all start alike
    return bands


def held_paths(result: WageResult, as_gains: bool) -> dict[Name, list[Path]]:
    """Return a path for each worker's best job, one for her second best, and so on."""
    jobs: defaultdict[Name, dict[Name, float]] = defaultdict(dict)  # each worker's, by firm
    paths: dict[Name, list[Path]] = {worker: [] for worker in result.market.women}
    for state in replay(result.log):
        touched = set()
        for letter in state.sent_of(PROPOSAL) + state.sent_of(DIRECT):
            firm, worker = letter.pair if result.propose == "men" else reversed(letter.pair)
            touched.add(worker)
            if letter.kind == PROPOSAL:
                jobs[worker][firm] = letter.wage - _base(result.market, firm, worker, as_gains)
            else:
                del jobs[worker][firm]
        for worker in touched:
            _extend(paths[worker], jobs[worker], state.round)
    return paths


def _base(market: WageMarket, firm: Name, worker: Name, as_gains: bool) -> float:
    """Return what to take from a pair's wage to make it a level."""
    if not as_gains:
        return 0
    return market.floors.item(market.men.position(firm), market.women.position(worker))


def _extend(paths: list[Path], jobs: dict[Name, float], number: int) -> None:
    """Add a point to each of a worker's paths that changed in this round."""
    best_first = sorted(jobs, key=lambda firm: (-jobs[firm], str(firm)))
    points = [Point(number, jobs[firm], firm) for firm in best_first]
    while len(paths) < len(points):
        paths.append([])
    while len(points) < len(paths):
        points.append(Point(number, math.nan, None))
    for path, point in zip(paths, points, strict=True):
        is_same = bool(path) and path[-1].firm == point.firm and path[-1].level == point.level
        if not is_same:
            path.append(point)
