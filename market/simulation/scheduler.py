"""The scheduler, which is the market's post office.

A round has two deliveries: first the men's proposals, then the women's rejections. Nothing arrives
until everybody has written, so the order in which people act has no effect. By default, all that is
sent in a round arrives in that round. With a `delay`, some of it stays in `transit` for later ones.

Agents post by name. The post delivers by position: 0 is the first man, or the first woman.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from market.problem.side import Name
from market.simulation.machinery.conditions import Conditions
from market.simulation.machinery.ledger import Leavers, Ledger
from market.simulation.machinery.lists import Checklist, People
from market.simulation.machinery.post import Mailbag, Noticeboard, Transit
from market.simulation.machinery.random_draws import RandomDraws
from market.simulation.machinery.standing import standings
from market.simulation.policies import Cutoff
from market.simulation.records.events import DIRECT, PREEMPTIVE, PROPOSAL, Event

if TYPE_CHECKING:
    from market.simulation.agents import Man, Woman


class Scheduler:
    """Takes every message, delivers it when its phase ends, and keeps a record of it."""

    def __init__(self, men: People, women: People, conditions: Conditions, seed: int) -> None:
        self.round = 0
        self.conditions = conditions
        self.draws = RandomDraws(men, women, conditions, seed)
        self._men = men
        self._women = women

        # What has been posted, and not yet delivered. Announcements wait on the `_noticeboard`.
        self._proposals = Mailbag(PROPOSAL, men, women, self._transit(PROPOSAL))
        self._rejections = Mailbag(DIRECT, men, women, self._transit(DIRECT))

        self.ledger = Ledger(men.names)  # the record of all that happens

    # Posting.

    def propose(self, man: Name, woman: Name) -> None:
        """Take a proposal."""
        self._proposals.post(man, woman)

    def reject(self, woman: Name, man: Name) -> None:
        """Take a direct rejection."""
        self._rejections.post(man, woman)

    def announce(self, woman: Name, men: Cutoff | Iterable[Name]) -> None:
        """Take pre-emptive rejections.

        Of these men, they go to those who list her, have not asked her, and have not been told.
        """
        self._noticeboard.post(woman, men)

    def announce_closed(self, woman: Name) -> None:
        """Tell everybody who lists her at once, before round 1. It is logged with that round."""
        self._noticeboard.post_before_the_start(woman)

    def give_up(self, man: Name, woman: Name) -> None:
        """Record that he will never ask her. No message is sent."""
        couple = (self._men.positions[man], self._women.positions[woman])
        self.ledger.record(self.round, Event.GAVE_UP, [couple])

    # Delivering.

    def deliver_proposals(self, women: list[Woman]) -> list[Woman]:
        """Deliver the round's proposals. Return the women who have any to answer, new or old."""
        sent = self._proposals.collect(self.round, record=self.ledger.batches)
        arrivals = self._proposals.transit.arrivals(self.round)
        self.draws.order_the_queues(arrivals)  # only if her `attention` is limited
        for his_position, her_position in arrivals:
            women[her_position].hear_proposal(self._men.names[his_position])
        if self.conditions.may_ask_though_told:
            self._noticeboard.note_proposals(arrivals)
        self.ledger.add_proposals(self.round, sent, arrivals)
        return [women[position] for position in self.ledger.women_with_proposals()]

    def deliver_rejections(self, men: list[Man], women: list[Woman]) -> set[int]:
        """Deliver the round's rejections. Return the positions of the men who got a direct one."""
        sent = self._rejections.collect(self.round, record=self.ledger.batches)
        self.ledger.settle(self.round, sent, women)
        rejected_men = set()
        for his_position, her_position in self._rejections.transit.arrivals(self.round):
            men[his_position].hear_rejection(self._women.names[her_position])
            rejected_men.add(his_position)
        self._deliver_announcements()
        return rejected_men

    def _deliver_announcements(self) -> None:
        # A pre-emptive rejection needs no answer: it just crosses her off his list.
        self._noticeboard.deliver(self.round, record=self.ledger.batches)

    @property
    def has_letters_on_the_way(self) -> bool:
        """Whether a proposal or a direct rejection is still in the post."""
        return not self._proposals.transit.is_empty or not self._rejections.transit.is_empty

    # That is all that a round needs. Next, people who leave.

    def see_off(self, leavers: Leavers, men: list[Man], women: list[Woman]) -> set[int]:
        """Let all that is to or from these people lapse. Return the men who have a place freed."""
        self._noticeboard.see_off(leavers)
        self._proposals.transit.withdraw(leavers.break_up)
        # A man whose rejection is lost gets his place back too. The record needs no event for that.
        rejected_unawares = self._rejections.transit.withdraw(leavers.break_up)
        lapsed = self.ledger.see_off(self.round + 1, leavers)
        freed_men = set()
        for his_position, her_position in lapsed + rejected_unawares:
            man = men[his_position]
            woman = women[her_position]
            man.part_from(woman.name)
            woman.part_from(man.name)
            freed_men.add(his_position)
        return freed_men

    def had_told(self, woman: Name, man: Name) -> bool:
        """Whether she had rejected him in advance when his proposal reached her."""
        couple = (self._men.positions[man], self._women.positions[woman])
        return couple in self._noticeboard.asked_though_told

    # The rest opens and closes a run.

    def _transit(self, kind: str) -> Transit[Any]:
        return Transit(self.conditions.delay, self.draws.postal_stream(kind))

    @cached_property
    def _noticeboard(self) -> Noticeboard:
        heeds = self.draws.who_heeds()  # true for every man, unless `heed` is below 1
        return Noticeboard(self._men, self._women, heeds, self._transit(PREEMPTIVE))

    def checklist(self, man: int) -> Checklist:
        """Return the list of the man at this position, on which the post can cross women off."""
        return self._noticeboard.checklists[man]

    @cached_property
    def league_table(self) -> dict[Name, float]:
        """Each woman's standing, which is common knowledge."""
        shares = standings(self._men.side, self._women.side)
        return dict(zip(self._women.names, shares.tolist(), strict=True))

    def finish(self) -> None:
        """Free the largest tables, once the run is over."""
        self._noticeboard.free_tables()
