"""Top trading cycles as a sequence of stages: the start, each step, and the outcome.

People are known by their positions in their sides. As in `mechanisms/ttc.py`, the first side are
called students and the second schools, but whatever is shown uses the market's own labels.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from market.mechanisms import ttc
from market.mechanisms.schools import check_students
from market.problem.market import Market


@dataclass(frozen=True)
class Stage:
    """How things stand while people point, before the step's cycles are placed."""

    step: ttc.Step  # nobody points at the start, or in the outcome
    placed: dict[int, int]  # the school of each student who was in an earlier cycle
    students_out: set[int]  # placed, or with nowhere left to go
    seats: list[int]  # that each school has left

    @cached_property
    def schools_out(self) -> set[int]:
        """The schools with no seat left."""
        return {school for school, free in enumerate(self.seats) if not free}


class Stages:
    """One market's stages. Number 0 is the start, 1 is the first step, and `last` the outcome."""

    def __init__(self, market: Market) -> None:
        self.market = check_students(market)
        self.placed_by_step: list[int] = []
        for step in ttc.steps(market):
            self.placed_by_step.append(sum(len(cycle) for cycle in step.cycles))
        self.steps = len(self.placed_by_step)
        self.last = self.steps + 1

    def title(self, number: int) -> str:
        """Return a stage's heading."""
        if number == 0:
            return "TTC, before step 1"
        if number == self.last:
            return "TTC, the outcome"
        return f"TTC, step {number}"

    def progress(self, number: int) -> str:
        """Return such as "Step 2 of 3"."""
        if number == self.last:
            return "The outcome"
        return f"Step {number} of {self.steps}"

    def at(self, number: int) -> Stage:
        """Run TTC as far as this stage. Keeping them all would take n squared in memory."""
        students, schools = self.market.sides()
        seats = schools.capacities.tolist()
        students_out = {student for student, wants in enumerate(students.capacities) if not wants}
        placed = {}

        steps = ttc.steps(self.market)
        for earlier in islice(steps, max(number - 1, 0)):
            students_out.update(earlier.leaving)
            for cycle in earlier.cycles:
                for student, school in cycle:
                    placed[student] = school
                    students_out.add(student)
                    seats[school] -= 1

        if 1 <= number <= self.steps:
            step = next(steps)
        else:
            step = ttc.Step(leaving=[], students={}, schools={}, cycles=[])
        students_out.update(step.leaving)
        return Stage(step, placed, students_out, seats)
