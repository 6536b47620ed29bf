"""The timetable of what happens between rounds, such as somebody coming or leaving."""

from collections.abc import Callable

from mesa import Agent

_Entry = tuple[int, Callable[[], None]]  # a round, and what to call just before it


class Timetable:
    """What is to happen to whom, just before each round."""

    def __init__(self) -> None:
        # People are known by their `unique_id`.
        self._to_come: dict[int, list[_Entry]] = {}  # by person
        self._people_by_round: dict[int, list[int]] = {}  # whom to look up; some may be cancelled

    @property
    def any_to_come(self) -> bool:
        """Whether anything is still to happen."""
        return bool(self._to_come)

    def add(self, before_round: int, person: Agent, action: Callable[[], None]) -> None:
        """Have `action` called just before this round."""
        self._to_come.setdefault(person.unique_id, []).append((before_round, action))
        self._people_by_round.setdefault(before_round, []).append(person.unique_id)

    def cancel(self, person: Agent) -> None:
        """Drop whatever was to happen to somebody."""
        self._to_come.pop(person.unique_id, None)

    def carry_out(self, before_round: int) -> None:
        """Do what is due just before this round."""
        for person in self._people_by_round.pop(before_round, ()):
            entries = self._to_come.pop(person, [])
            later = [(number, action) for number, action in entries if number != before_round]
            if later:
                self._to_come[person] = later
            for number, action in entries:
                if number == before_round:
                    action()
