"""Efficiency-adjusted DA (EADA), with everybody consenting.

    while any student remains:
        run DA on the students and schools that remain
        students with no school are settled, and leave
        schools that no remaining student would rather have are settled: they leave with their
        students

See Tang and Yu (2014), "A new perspective on Kesten's school choice with consent idea".
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from market.errors import MarketError
from market.mechanisms.schools import Assignment
from market.problem.market import Market
from market.problem.side import Array
from market.progress import progress_bar
from market.simulation.machinery.specs import as_policy, is_compilable
from market.simulation.records.result import Result
from market.simulation.run import fastest_engine, simulate
from market.stability.blocking import wished_entries

_MOST_WORK_FOR_AGENTS = 200_000  # beyond this, the compiled engine is worth loading


class Rerun(NamedTuple):
    """One run on those who remain, and who is settled after it, by position."""

    result: Result
    unplaced_students: Array
    settled_schools: Array  # those that no remaining student prefers to his place
    settled_pairs: Array  # the (student, school) rows of those schools


def eada(market: Market, policy: str = "da") -> Assignment:
    """Rerun DA, or a policy with the same pairs, until everybody is settled."""
    if not is_compilable(policy):
        raise MarketError(
            "EADA reruns da, ada, partial, margin or standing, which all find DA's pairs."
        )
    settled = [np.empty((0, 2), np.int64)]  # so that there is something to join, with no runs
    counts = []
    student_count = int(np.count_nonzero(market.men.capacities))
    with progress_bar("EADA", student_count) as advance:
        for rerun in reruns(market, policy):
            settled.append(rerun.settled_pairs)
            counts.append(rerun.result.counts)
            advance(len(rerun.settled_pairs) + len(rerun.unplaced_students))
    pairs = np.concatenate(settled)
    by_student = np.argsort(pairs[:, 0])
    return Assignment(
        market, pairs[by_student], "eada", policy=as_policy(policy).name, reruns=tuple(counts)
    )


def reruns(market: Market, policy: str) -> Iterator[Rerun]:
    """Yield each run. Those who have been settled stay in its market, with empty lists."""
    market = market.drop_unreturned()
    list_entries = market.men.size
    most_runs = len(market.women)  # each run settles at least one school
    engine = "agents" if list_entries * most_runs <= _MOST_WORK_FOR_AGENTS else fastest_engine()
    student_remains = market.men.capacities > 0
    school_remains = np.ones(len(market.women), bool)
    while student_remains.any():
        market = _only_between(market, student_remains, school_remains)
        result = simulate(market, policy, engine=engine)

        is_placed = np.bincount(result.column("men"), minlength=len(market.men)) > 0
        is_wanted = _wanted_schools(result, is_placed)
        settled_pairs = result.positions[~is_wanted[result.column("women")]]
        yield Rerun(
            result,
            unplaced_students=np.flatnonzero(student_remains & ~is_placed),
            settled_schools=np.flatnonzero(school_remains & ~is_wanted),
            settled_pairs=settled_pairs,
        )

        settled_students = settled_pairs[:, 0]
        student_remains = is_placed
        student_remains[settled_students] = False
        school_remains = is_wanted


def _only_between(market: Market, student_remains: Array, school_remains: Array) -> Market:
    """Return the market with only the list entries between people who both remain."""
    students, schools = market.sides()
    students_entries = np.flatnonzero(
        student_remains[students.owners()] & school_remains[students.entries]
    )
    schools_entries = np.flatnonzero(
        school_remains[schools.owners()] & student_remains[schools.entries]
    )
    return market.restricted(students_entries, schools_entries)


def _wanted_schools(result: Result, is_placed: Array) -> Array:
    """Return, for each school, whether a student who has a place elsewhere would rather have it."""
    students, schools = result.market.sides()
    wished = wished_entries(result, weak=False) & is_placed[students.owners()]
    return np.bincount(students.entries[wished], minlength=len(schools)) > 0
