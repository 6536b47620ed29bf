"""The timetable of what happens between rounds, such as somebody leaving."""

from collections import Counter
from collections.abc import Callable

from mesa import Agent


class Timetable:
    """What is to happen to whom, just before each round."""

    def __init__(self) -> None:
        # People are known by their `unique_id`.
        self._by_round: dict[int, list[tuple[int, Callable[[], None]]]] = {}
        self._to_come: Counter[int] = Counter()  # how many entries each person still has

    @property
    def any_to_come(self) -> bool:
        """Whether anything is still to happen."""
        return bool(self._to_come)

    def add(self, before_round: int, person: Agent, action: Callable[[], None]) -> None:
        """Have `action` called just before this round."""
        self._by_round.setdefault(before_round, []).append((person.unique_id, action))
        self._to_come[person.unique_id] += 1

    def cancel(self, person: Agent) -> None:
        """Drop whatever was to happen to somebody."""
        del self._to_come[person.unique_id]

    def carry_out(self, before_round: int) -> None:
        """Do what is due just before this round."""
        for person, action in self._by_round.pop(before_round, ()):
            if person in self._to_come:
                self._to_come[person] -= 1
                if self._to_come[person] == 0:
                    del self._to_come[person]
                action()
