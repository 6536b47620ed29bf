"""Serial dictatorship: in turn, each student takes his best school that has a seat.

See Abdulkadiroglu and Sonmez (2003), "School choice: a mechanism design approach".
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from market.errors import check_seed
from market.mechanisms.schools import Assignment, as_positions, open_schools
from market.problem.market import Market
from market.problem.orders import check_order, draw_order
from market.problem.side import Array, Name


class Turn(NamedTuple):
    """One student's pick, by position."""

    student: int
    school: int | None  # None if nothing was left for him
    full_schools: list[int]  # those that he would rather have had


def serial(market: Market, order: Iterable[Name] | None, seed: int | None) -> Assignment:
    """Run serial dictatorship in the given order, or in one drawn from the seed."""
    housing = market.housing
    if order is None and housing and not housing.order_is_drawn:
        order = housing.order
    run_seed = None
    if order is None:
        run_seed = check_seed(seed)
        order = draw_order(market.men.names, run_seed)
    names = check_order(order, market.men.names, market.men.label)
    students = [market.men.position(name) for name in names]
    return Assignment(market, picks(market, students), "serial", order=names, run_seed=run_seed)


def turns(choices: list[list[int]], capacities: Array, order: Iterable[int]) -> Iterator[Turn]:
    """Yield each student's turn, given his `open_schools`."""
    seats = capacities.tolist()
    for student in order:
        taken = None
        full_schools = []
        for school in choices[student]:
            if seats[school] > 0:
                seats[school] -= 1
                taken = school
                break
            full_schools.append(school)
        yield Turn(student, taken, full_schools)


def picks(market: Market, order: list[int]) -> Array:
    """Return the (student, school) rows that come of picking in this order."""
    pairs = []
    for turn in turns(open_schools(market), market.women.capacities, order):
        if turn.school is not None:
            pairs.append((turn.student, turn.school))
    return as_positions(pairs)
