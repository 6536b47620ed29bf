"""Top trading cycles (TTC).

    while any student remains:
        each student points to his best remaining school, or leaves if there is none
        each school points to its best remaining student
        each student in a cycle takes a seat at the school that he points to, and leaves
        a school with no more seats leaves

See Abdulkadiroglu and Sonmez (2003), "School choice: a mechanism design approach".
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from market.mechanisms.house_trades import house_trades
from market.mechanisms.schools import Assignment, as_positions, open_schools
from market.mechanisms.serial import picks
from market.problem.housing import HouseSide
from market.problem.market import Market
from market.problem.shared_side import SharedSide

Cycle = list[tuple[int, int]]  # each student with his new school, which points to the next student


class Step(NamedTuple):
    """One step, with people by position. The next step alters these very dictionaries."""

    leaving: list[int]  # students with no school left
    students: dict[int, int]  # the school that each remaining student points to
    schools: dict[int, int]  # the student that each school points to
    cycles: list[Cycle]


def ttc(market: Market) -> Assignment:
    """Place every cycle until nobody is left."""
    if isinstance(market.women, SharedSide):
        # Every school points to the same student, who takes his best. That is serial dictatorship.
        return Assignment(market, picks(market, market.women.order.tolist()), "ttc")
    if isinstance(market.women, HouseSide):
        return Assignment(market, as_positions(house_trades(market, market.women)), "ttc")
    pairs = []
    for step in steps(market):
        for cycle in step.cycles:
            pairs += cycle
    return Assignment(market, as_positions(pairs), "ttc")


def steps(market: Market) -> Iterator[Step]:
    """Yield each step, before its cycles are placed."""
    seats = market.women.capacities.tolist()
    students = _Pointers(_students_choices(market))
    schools = _Pointers(_schools_priorities(market))
    while students.remaining:
        leaving = students.point_at(schools.remaining)
        for student in leaving:
            students.remove(student)
            schools.lose_target(student)
        schools.point_at(students.remaining)

        cycles = _find_cycles(students, schools)
        yield Step(leaving, students.targets, schools.targets, cycles)

        for cycle in cycles:
            for student, school in cycle:
                students.remove(student)
                schools.lose_target(student)
                seats[school] -= 1
                if seats[school] == 0:
                    schools.remove(school)
                    students.lose_target(school)


def _students_choices(market: Market) -> dict[int, Iterator[int]]:
    """Return, for each student who wants a place, the schools open to him, best first."""
    choices = open_schools(market)
    capacities = market.men.capacities.tolist()
    return {student: iter(choices[student]) for student, places in enumerate(capacities) if places}


def _schools_priorities(market: Market) -> dict[int, Iterator[int]]:
    """Return, for each school with a seat, the students that it lists, best first."""
    priorities = {}
    for school, seats in enumerate(market.women.capacities.tolist()):
        if seats:
            # `.data` gives plain integers one by one, where `.tolist()` would copy the whole list.
            priorities[school] = iter(market.women.row(school).data)
    return priorities


class _Pointers:
    """One side's pointers. Each only moves down its list, and only when its target has gone."""

    def __init__(self, lists: dict[int, Iterator[int]]) -> None:
        self.remaining = set(lists)
        self.targets: dict[int, int] = {}  # whom each person points to
        self.just_moved: list[int] = []  # those who took a new target in the last `point_at`
        self._untried = lists  # what is left of each person's list
        self._pointing_to: dict[int, list[int]] = defaultdict(list)  # by target
        self._need_target = list(lists)

    def point_at(self, available: set[int]) -> list[int]:
        """Give those who need a target the best that is available. Return those who have none."""
        self.just_moved = []
        without_target = []
        for person in self._need_target:
            if person not in self.remaining:
                continue
            target = self._next_choice(person, available)
            if target is None:
                self.targets.pop(person, None)
                without_target.append(person)
            else:
                self.targets[person] = target
                self._pointing_to[target].append(person)
                self.just_moved.append(person)
        self._need_target = []
        return sorted(without_target)

    def remove(self, person: int) -> None:
        """Take somebody on this side out of the market."""
        self.remaining.remove(person)
        self.targets.pop(person, None)

    def lose_target(self, target: int) -> None:
        """Note that somebody on the other side has gone, so all who point there must move on."""
        self._need_target += self._pointing_to.pop(target, [])

    def _next_choice(self, person: int, available: set[int]) -> int | None:
        for choice in self._untried[person]:
            if choice in available:
                return choice
        return None


def _find_cycles(students: _Pointers, schools: _Pointers) -> list[Cycle]:
    """Return every cycle of pointers, each beginning with its lowest-numbered student."""
    # The last step placed all its cycles, so a new one passes through a pointer that has moved.
    starts = set(students.just_moved)
    starts.update(schools.targets[school] for school in schools.just_moved)

    school_of = students.targets
    student_of = schools.targets
    reached_from: dict[int, int] = {}  # for each student seen, the start of the path that saw him
    cycles = []
    for start in sorted(starts):
        if start in reached_from:
            continue
        path = []
        student = start
        while student not in reached_from:
            reached_from[student] = start
            path.append(student)
            student = student_of[school_of[student]]
        path_met_itself = reached_from[student] == start
        if path_met_itself:
            ring = path[path.index(student) :]
            lowest = ring.index(min(ring))
            ring = ring[lowest:] + ring[:lowest]
            cycles.append([(member, school_of[member]) for member in ring])
    return sorted(cycles)
