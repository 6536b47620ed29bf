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

from market.errors import MarketError
from market.problem.side import Name
from market.simulation.machinery.checks import check_answer, check_turn
from market.simulation.machinery.conditions import Conditions
from market.simulation.machinery.ledger import Ledger, Movers
from market.simulation.machinery.lists import Checklist, People
from market.simulation.machinery.marks import Marks
from market.simulation.machinery.post import Mailbag, Noticeboard, Transit
from market.simulation.machinery.random_draws import RandomDraws
from market.simulation.machinery.standing import standings
from market.simulation.policies import Cutoff
from market.simulation.records.events import (
    DIRECT,
    PREEMPTIVE,
    PROPOSAL,
    RECALL,
    REFUSAL,
    Couple,
    Event,
)

if TYPE_CHECKING:
    from market.simulation.agents import Man, Woman


class Scheduler:
    """Takes every message, delivers it when its phase ends, and keeps a record of it."""

    def __init__(self, men: People, women: People, conditions: Conditions, seed: int) -> None:
        self.round = 0
        self.conditions = conditions
        self.draws = RandomDraws(men.side, women.side, conditions, seed)
        self._men = men
        self._women = women

        # What has been posted, and not yet delivered. Announcements wait on the `_noticeboard`.
        self._proposals = Mailbag(PROPOSAL, men, women, self._transit(PROPOSAL))
        self._rejections = Mailbag(DIRECT, men, women, self._transit(DIRECT))
        self._recalls = Mailbag(RECALL, men, women, Transit())  # these two take no time
        self._refusals = Mailbag(REFUSAL, men, women, Transit())
        self.open_for: str | None = None  # in a recall round: RECALL, and then REFUSAL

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
        self.ledger.record(self.round, Event.GAVE_UP, [self._couple(man, woman)])

    # Delivering.

    def deliver_proposals(self, women: list[Woman]) -> list[Woman]:
        """Deliver the round's proposals. Return the women who have any to answer, new or old."""
        sent = self._proposals.collect(self.round, record=self.ledger.batches)
        arrivals = self._proposals.transit.arrivals(self.round)
        self.draws.order_the_queues(arrivals)  # only if her `attention` is limited
        for his_position, her_position in arrivals:
            women[her_position].hear_proposal(self._men.names[his_position])
        if self.conditions.women_keep_marks:  # or the men marked for both, when they asked
            self._marks.note_proposals(arrivals)
        self.ledger.add_proposals(self.round, sent, arrivals)
        return [women[position] for position in self.ledger.women_with_proposals()]

    def deliver_rejections(self, men: list[Man], women: list[Woman]) -> set[int]:
        """Deliver the round's rejections. Return the positions of the men who got a direct one."""
        sent = self._rejections.collect(self.round, record=self.ledger.batches)
        self.ledger.settle(self.round, sent, women)
        if self.conditions.recall:
            self._marks.note_rejections(sent)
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

    # That is all that the paper's round needs. Next, turns and waiting lists.

    def turn_is_taken(self, man: Man) -> bool:
        """Whether this man, who has just had his chance, has made the round's one proposal."""
        check_turn(man, len(self._proposals))
        return len(self._proposals) == 1

    def has_rejected(self, woman: Name, man: Name) -> bool:
        """Whether she remembers a rejection of him that still stands."""
        if not self.conditions.women_keep_marks:  # then no man whom she has rejected can ask her
            return False
        try:
            return self._marks.is_rejected(self._couple(man, woman))
        except (KeyError, MarketError):  # he is a stranger, or does not list her
            return False

    def rejected_by(self, woman: Name, with_unlisted: bool) -> list[Name]:
        """Return the men who are here and whom she `has_rejected`, in the order of her list."""
        return self._men.named(self._marks.rejected_by(self._women.positions[woman], with_unlisted))

    @property
    def has_announcements_on_the_way(self) -> bool:
        """Whether a pre-emptive rejection is still in the post."""
        return not self._noticeboard.transit.is_empty

    def recall(self, woman: Name, man: Name) -> None:
        """Take a recall."""
        self._recalls.post(man, woman)

    def refuse(self, man: Name, woman: Name) -> None:
        """Take a refusal."""
        self._refusals.post(man, woman)

    def deliver_recalls(self, men: list[Man], women: list[Woman]) -> list[int]:
        """Deliver the recalls, and then the men's refusals. Return the men who were recalled."""
        recalls = self._hand_over(self._recalls)
        self._marks.note_recalls(recalls)
        for his_position, her_position in recalls:
            men[his_position].hear_recall(self._women.names[her_position])

        recalled_men = sorted({his_position for his_position, _ in recalls})
        self.open_for = REFUSAL
        for his_position in recalled_men:
            men[his_position].answer_recalls()
            check_answer(men[his_position])
        self.open_for = None

        refusals = self._hand_over(self._refusals)
        self._marks.note_refusals(refusals)
        for his_position, her_position in refusals:
            women[her_position].hear_refusal(self._men.names[his_position])
        self.ledger.settle_recalls(self.round, recalls, refusals)
        return recalled_men

    def _hand_over(self, mailbag: Mailbag) -> list[Couple]:
        mailbag.collect(self.round, record=self.ledger.batches)
        return mailbag.transit.arrivals(self.round)

    # People who come late, or leave.

    def expect(self, before_round: int, latecomers: Movers) -> None:
        """Keep these people out of the market, until they are welcomed just before this round."""
        self._marks.take_out(latecomers)
        self.ledger.record(before_round, Event.DUE, latecomers.as_couples())

    def welcome(self, latecomers: Movers) -> None:
        """Let these people in."""
        self._marks.let_in(latecomers)
        self.ledger.welcome(self.round + 1, latecomers)

    def women_here(self, women: list[Woman]) -> list[Woman]:
        """Return those of the women who have come, and have not left."""
        return [women[position] for position in self._marks.women_here()]

    def see_off(self, leavers: Movers, men: list[Man], women: list[Woman]) -> set[int]:
        """Let all that is to or from these people lapse. Return the men who have a place freed."""
        self._marks.take_out(leavers)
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

    # The rest opens and closes a run.

    def _couple(self, man: Name, woman: Name) -> Couple:
        return self._men.positions[man], self._women.positions[woman]

    def _transit(self, kind: str) -> Transit[Any]:
        return Transit(self.conditions.delay, self.draws.postal_stream(kind))

    @cached_property
    def _marks(self) -> Marks:
        heeds = self.draws.who_heeds()  # true for every man, unless `heed` is below 1
        return Marks(self._men, self._women, heeds, self.conditions)

    @cached_property
    def _noticeboard(self) -> Noticeboard:
        return Noticeboard(self._men, self._women, self._marks, self._transit(PREEMPTIVE))

    def checklist(self, man: int) -> Checklist:
        """Return the list of the man at this position, on which the post can cross women off."""
        return self._marks.checklists[man]

    @cached_property
    def league_table(self) -> dict[Name, float]:
        """Each woman's standing, which is common knowledge."""
        shares = standings(self._men.side, self._women.side)
        return dict(zip(self._women.names, shares.tolist(), strict=True))

    def finish(self) -> None:
        """Free the largest tables, once the run is over."""
        self._marks.free_tables()
