"""What a plot of wages draws: each worker's path through a run, and her band in the core.

The core fixes a range for a worker's gain, which is her wage less her floor, whoever employs her.
That is one range of wages only if her floor is the same at every firm. So a *level* is a wage if
that holds for every worker, and otherwise a gain.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from market.problem.assignment import has_places_on_both_sides
from market.problem.side import Name
from market.problem.wage_market import WageMarket
from market.simulation.records.messages import DIRECT, PROPOSAL
from market.simulation.records.replay import replay
from market.simulation.wages.result import WageResult
from market.stability.core import core


class Point(NamedTuple):
    """A job, as it stands from the end of one round until the next point."""

    round: int
    level: float  # NaN while she has no such job
    firm: Name | None


Path = list[Point]
Band = tuple[float, float]


def floors_differ(market: WageMarket) -> bool:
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
