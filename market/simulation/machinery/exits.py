"""People who leave: when each is due to go, and what lapses when they do."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from market.simulation.records.departures import Departures
from market.simulation.records.messages import Couple

if TYPE_CHECKING:
    from mesa import Agent

    from market.simulation.agents import Man, Woman
    from market.simulation.scheduler import Scheduler


class Leavers(NamedTuple):
    """The positions of the men, and of the women, who leave at one time."""

    men: set[int]
    women: set[int]

    def break_up(self, couple: Couple) -> bool:
        """Whether either of a couple is leaving."""
        man, woman = couple
        return man in self.men or woman in self.women


class Exits:
    """Everybody leaves through Mesa's `remove()`, whether `leave` picked them or a user did."""

    def __init__(self, post: Scheduler, men: list[Man], women: list[Woman], propose: str) -> None:
        self._post = post
        self._men = men
        self._women = women
        self._men_gone: dict[int, int] = {}  # each with the round before which he left
        self._women_gone: dict[int, int] = {}
        self._lapsed: dict[Couple, int] = {}
        self.rounds_waited = 0  # those in which there was nothing else to do

        self._timetable: dict[int, list[Agent]] = {}  # by round: who goes just before it
        self._still_to_leave: set[int] = set()  # by `unique_id`
        mens_rounds, womens_rounds = post.luck.who_leaves(propose)
        for people, rounds in ((men, mens_rounds), (women, womens_rounds)):
            for position, number in rounds.items():
                self._timetable.setdefault(number, []).append(people[position])
                self._still_to_leave.add(people[position].unique_id)

    @property
    def any_to_come(self) -> bool:
        """Whether somebody is still to leave."""
        return bool(self._still_to_leave)

    def remove_those_due(self, number: int) -> None:
        """Call `remove()` on those who are to go just before this round."""
        for agent in self._timetable.pop(number, ()):
            if agent.unique_id in self._still_to_leave:  # a user may have removed them sooner
                self._still_to_leave.remove(agent.unique_id)
                agent.remove()

    def women_present(self) -> list[Woman]:
        """Return the women who have not left."""
        return [her for position, her in enumerate(self._women) if position not in self._women_gone]

    def see_off(self, removed: list[Agent], before_round: int) -> set[int]:
        """Let all that involves these agents lapse. Return the men who have a place freed."""
        ids = {agent.unique_id for agent in removed}
        self._still_to_leave -= ids
        leavers = Leavers(men=_positions(ids, self._men), women=_positions(ids, self._women))
        self._men_gone |= dict.fromkeys(leavers.men, before_round)
        self._women_gone |= dict.fromkeys(leavers.women, before_round)

        lapsed, rejected_unawares = self._post.withdraw(leavers)
        self._lapsed |= dict.fromkeys(lapsed, before_round)
        freed_men = set()
        for his_position, her_position in lapsed + rejected_unawares:
            man = self._men[his_position]
            woman = self._women[her_position]
            man.part_from(woman.name)
            woman.part_from(man.name)
            freed_men.add(his_position)
        return freed_men

    def record(self) -> Departures:
        """Return a record that later rounds will not change."""
        return Departures(dict(self._men_gone), dict(self._women_gone), dict(self._lapsed))


def _positions(ids: set[int], agents: Sequence[Agent]) -> set[int]:
    return {position for position, agent in enumerate(agents) if agent.unique_id in ids}
