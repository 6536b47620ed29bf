"""The timetable of what happens between rounds, such as somebody leaving."""

from collections.abc import Callable

from mesa import Agent


class Timetable:
    """What is to happen to whom, just before each round. A person has at most one entry."""

    def __init__(self) -> None:
        self._people_by_round: dict[int, list[int]] = {}  # each by their `unique_id`
        self._actions: dict[int, Callable[[], None]] = {}  # those still to come, by person

    @property
    def any_to_come(self) -> bool:
        """Whether anything is still to happen."""
        return bool(self._actions)

    def add(self, before_round: int, person: Agent, action: Callable[[], None]) -> None:
        """Have `action` called just before this round."""
        self._people_by_round.setdefault(before_round, []).append(person.unique_id)
        self._actions[person.unique_id] = action

    def cancel(self, person: Agent) -> None:
        """Drop whatever was to happen to somebody."""
        self._actions.pop(person.unique_id, None)

    def carry_out(self, before_round: int) -> None:
        """Do what is due just before this round."""
        for person in self._people_by_round.pop(before_round, ()):
            action = self._actions.pop(person, None)
            if action is not None:
                action()
