"""What passed between one person and each of the others, in sentences.

As in the model, `man` means a proposer and `woman` a receiver, whichever side is proposing.
"""

from __future__ import annotations

import math
from collections import defaultdict

from market.errors import joined, plain
from market.problem.side import Name, opposite
from market.simulation.records.history import NOT_YET, Couple
from market.simulation.records.log import MessageLog
from market.simulation.records.messages import DIRECT, KINDS, PREEMPTIVE, PROPOSAL
from market.simulation.records.replay import leavers_by_round, replay
from market.simulation.records.result import Result
from market.simulation.records.result_text import seats_are_final

_MOST_HELD_NAMED = 6


def when_leaving(result: Result, before_round: int) -> str:
    """Return "before round 3" or, if that round was never played, "after round 2"."""
    if before_round > result.rounds > 0:
        return f"after round {result.rounds}"
    return f"before round {before_round}"


class Story:
    """Writes the sentences on what passed between one person and each of the others."""

    def __init__(self, result: Result, person: Name, side: str) -> None:
        self._result = result
        self._history = result.log.history
        self._person = person
        self._side = side
        self._is_proposer = side == result.propose
        self._proposers, self._receivers = result.market.sides(result.propose)
        self._men_gone = result.left_before[result.propose]
        self._women_gone = result.left_before[opposite(result.propose)]
        if side == "men":
            messages = result.log.filter(man=person)
        else:
            messages = result.log.filter(woman=person)

        # The rounds of the person's messages, by their kind and then by the other party.
        self._sent: dict[str, dict[Name, int]] = {kind: {} for kind in KINDS}
        self._arrived: dict[str, dict[Name, int]] = {kind: {} for kind in KINDS}
        self._crossed: set[Name] = set()  # those with whom a proposal and a warning crossed
        self._read(messages)
        self._held = _held_when_rejecting(result.log, messages)
        self._deserters = _deserters(result.log)
        self._ranks_of: dict[Name, dict[int, int]] = {}  # a receiver's, filled in when needed

    def _read(self, messages: MessageLog) -> None:
        for batch in messages.batches:
            men, women = batch.by_role()
            if self._is_proposer:
                others = [self._receivers.names[woman] for woman in women.tolist()]
            else:
                others = [self._proposers.names[man] for man in men.tolist()]
            arrived_in = self._history.arrived(batch).tolist()
            self._sent[batch.kind] |= dict.fromkeys(others, batch.round)
            self._arrived[batch.kind] |= zip(others, arrived_in, strict=True)
            if batch.kind == PROPOSAL:
                for other, crossed_in in zip(others, self._history.crossed(batch), strict=True):
                    if crossed_in != NOT_YET:
                        self._crossed.add(other)

    def about(self, other: Name) -> str:
        """Say what passed between the person and somebody on their list, or why nothing did."""
        if self._is_proposer:
            return self.exchange_with(other) or self._why_not_asked(other)
        return self.exchange_with(other) or self._why_no_proposal_from(other)

    def exchange_with(self, other: Name) -> str:
        """Tell what passed between the person and another; "" if nothing did."""
        if self._is_proposer:
            return self._exchange(man=self._person, woman=other)
        return self._exchange(man=other, woman=self._person)

    def other_rejections(self, with_own_line: set[Name]) -> list[str]:
        """Sum up a receiver's rejections of those who have no line of their own."""
        if self._is_proposer:
            return []
        lines = []
        for kind, how in ((DIRECT, "who proposed"), (PREEMPTIVE, "in advance")):
            rejected = [man for man in self._sent[kind] if man not in with_own_line]
            if rejected:
                lines.append(f"{plain(self._person)} also rejected {joined(rejected)}, {how}.")
        return lines

    # Where nothing passed

    def _why_not_asked(self, woman: Name) -> str:
        """Account for a receiver whom the person did not ask."""
        if woman in self._women_gone:
            return f"{self._left(woman, self._women_gone)}, unasked by {plain(self._person)}."
        if self._result.finished:
            return f"{plain(self._person)} never asked {plain(woman)}."
        if self._result.closed:
            return f"{plain(woman)} had not been asked when the market closed."
        return f"{plain(woman)} has not been asked yet."

    def _why_no_proposal_from(self, man: Name) -> str:
        """Account for a proposer who did not ask the person."""
        he = plain(man)
        if man in self._men_gone:
            return f"{self._left(man, self._men_gone)}, without asking {plain(self._person)}."
        opening = f"{he} never proposed" if self._result.is_over else f"{he} has not proposed"
        his_choices = self._proposers[man]
        if self._person not in his_choices:
            return f"{opening}, and does not list {plain(self._person)}."
        capacity = self._proposers.capacity(man)
        if capacity == 0:
            return f"{opening}, having no places."
        partners = self._result.ranks[opposite(self._side)][man]
        if len(partners) < capacity:
            if self._result.closed:
                return f"{opening} before the market closed."
            return f"{opening}."
        preferred = his_choices[: his_choices.index(self._person)]
        if all(partner in preferred for partner in partners):
            return f"{opening}: {he} has {joined(partners)}, whom {he} prefers."
        return f"{opening}: {he} asked out of order, and has {joined(partners)}."

    # Where something did

    def _exchange(self, man: Name, woman: Name) -> str:
        """Tell what passed between two people in the order that it happened; "" if nothing did."""
        he = plain(man)
        she = plain(woman)
        other = self._other(man, woman)
        gave_up_in = self._history.given_up.get(self._couple(man, woman))
        warned_in = self._sent[PREEMPTIVE].get(other)
        asked_in = self._sent[PROPOSAL].get(other)
        crossed = other in self._crossed

        events = []  # each is a round and a sentence
        if gave_up_in:
            events.append((gave_up_in, f"{he} gave up {she} in round {gave_up_in}."))
        if warned_in and not crossed:
            events.append((warned_in, self._warning(man, woman)))
        if asked_in:
            proposed = "ignored that and proposed" if warned_in and not crossed else "proposed"
            proposal = f"{he} {proposed} to {she} in round {asked_in}{self._answer(man, woman)}"
            if crossed:
                warning = self._warning(man, woman)
                proposal += f" The proposal had crossed a warning in the post: {warning}"
            events.append((asked_in, proposal))
        events.sort(key=lambda event: event[0])  # by round alone, so that ties keep this order

        sentences = [sentence for _, sentence in events]
        if sentences:
            sentences += self._afterwards(man, woman)
        return " ".join(sentences)

    def _warning(self, man: Name, woman: Name) -> str:
        """Tell of her rejecting him in advance."""
        warned_in = self._sent[PREEMPTIVE][self._other(man, woman)]
        reason = self._reason(man, woman, warned_in)
        text = f"{plain(woman)} rejected {plain(man)} in advance in round {warned_in}, {reason}."
        return text + self._news_of(PREEMPTIVE, man, woman)

    def _answer(self, man: Name, woman: Name) -> str:
        """Return what follows "al proposed to xi in round 1", to the end of the account."""
        couple = self._couple(man, woman)
        other = self._other(man, woman)
        asked_in = self._sent[PROPOSAL][other]
        arrived_in = self._arrived[PROPOSAL][other]
        answered_in = self._history.late.get(couple, asked_in)  # the rest were answered at once
        has_lapsed = couple in self._history.departures.lapsed

        text = ""
        if arrived_in > asked_in:
            text = f", by a letter that arrived in round {arrived_in}"
        if answered_in == NOT_YET:
            return f"{text}, and {self._unanswered(man, woman, arrived_in != NOT_YET)}."
        waited = answered_in > arrived_in
        if waited:
            and_then = ", and" if text else " and"
            text += f"{and_then} waited until round {answered_in} for an answer"
        if has_lapsed:
            kept = "had a seat" if seats_are_final(self._result) else "was held"
            return f"{text}, and {kept} until {self._first_to_leave(man, woman)}."
        rejected_in = self._sent[DIRECT].get(other)
        if not rejected_in:
            if seats_are_final(self._result):
                return f"{text}, and was accepted. The seat is final."
            return f"{text}, and was held from then on."

        he = plain(man)
        if rejected_in > answered_in:
            rejection = f"held {he} at first, but rejected {he} in round {rejected_in}"
        elif waited:
            rejection = f"then rejected {he}"
        else:
            rejection = f"rejected {he} at once"
        reason = self._reason(man, woman, rejected_in)
        was_left = any(number <= rejected_in for number in self._deserters[woman].values())
        if was_left and other in self._sent[PREEMPTIVE] and rejected_in == answered_in:
            reason = "since the rejection in advance stood"
        return f"{text}. {plain(woman)} {rejection}, {reason}.{self._news_of(DIRECT, man, woman)}"

    def _unanswered(self, man: Name, woman: Name, has_arrived: bool) -> str:
        """Return what became of a proposal that has had no answer."""
        lapsed = "it lapsed unanswered" if has_arrived else "it lapsed in the post"
        if self._couple(man, woman) in self._history.departures.lapsed:
            return f"{lapsed} when {self._first_to_leave(man, woman)}"
        if self._result.closed:
            return lapsed
        return "is waiting" if has_arrived else "it is still in the post"

    def _news_of(self, kind: str, man: Name, woman: Name) -> str:
        """Return a sentence on a rejection that did not arrive as it was sent; otherwise ""."""
        other = self._other(man, woman)
        arrived_in = self._arrived[kind][other]
        if arrived_in == self._sent[kind][other]:
            return ""
        if arrived_in != NOT_YET:
            return f" That reached {plain(man)} in round {arrived_in}."
        if self._result.is_over or man in self._men_gone or woman in self._women_gone:
            return f" That never reached {plain(man)}."
        return " That is still in the post."

    def _reason(self, man: Name, woman: Name, rejected_in: int) -> str:
        """Return why she rejected him in that round, such as "holding bo"."""
        if self._receivers.capacity(woman) == 0:
            return "having no places"
        if self._her_rank(woman, man) == math.inf:
            return f"since {plain(man)} is not on {plain(woman)}'s list"
        held = self._held[rejected_in, woman] or "nobody"
        if seats_are_final(self._result):
            return f"being full with {held}"
        return f"holding {held}"

    # People who left

    def _afterwards(self, man: Name, woman: Name) -> list[str]:
        """Say if the other party left, or if a place came free after she had turned him away."""
        if self._couple(man, woman) in self._history.departures.lapsed:
            return []  # the account of the proposal has said who left
        other = self._other(man, woman)
        others_gone = self._women_gone if self._is_proposer else self._men_gone
        if other in others_gone:
            return [f"{self._left(other, others_gone)}."]
        if man in self._men_gone or woman in self._women_gone:
            return []
        return self._place_came_free(man, woman)

    def _place_came_free(self, man: Name, woman: Name) -> list[str]:
        other = self._other(man, woman)
        rejected_in = self._sent[PREEMPTIVE].get(other) or self._sent[DIRECT].get(other)
        if not rejected_in:
            return []
        deserters = self._deserters[woman]
        since = [deserter for deserter, number in deserters.items() if number > rejected_in]
        if not since:
            return []
        his_rank = self._her_rank(woman, man)
        partners = self._result.ranks[opposite(self._result.propose)][woman]
        if his_rank == math.inf or man in partners:
            return []

        she = plain(woman)
        first_left = self._left(since[0], deserters)
        sentences = [f"A place at {she} came free when {first_left}, but the rejection stood."]
        worse = [partner for partner in partners if self._her_rank(woman, partner) > his_rank]
        has = "ends with" if self._result.is_over else "now has"
        if len(partners) < self._receivers.capacity(woman):
            sentences.append(f"{she} {has} an empty place.")
        elif worse:
            names = joined(worse, most=_MOST_HELD_NAMED)
            sentences.append(f"{she} {has} {names}, and prefers {plain(man)}.")
        return sentences

    def _first_to_leave(self, man: Name, woman: Name) -> str:
        """Return "al left before round 3", for a couple whose hold or proposal lapsed."""
        lapsed_before = self._history.departures.lapsed[self._couple(man, woman)]
        if self._men_gone.get(man) == lapsed_before:
            return self._left(man, self._men_gone)
        return self._left(woman, self._women_gone)

    def _left(self, name: Name, gone: dict[Name, int]) -> str:
        return f"{plain(name)} left {when_leaving(self._result, gone[name])}"

    # Looking things up

    def _her_rank(self, woman: Name, man: Name) -> float:
        """Return his place on her list, from 0; infinity if he is not on it."""
        if woman not in self._ranks_of:
            her_list = self._receivers.row(self._receivers.position(woman)).tolist()
            self._ranks_of[woman] = {listed: rank for rank, listed in enumerate(her_list)}
        return self._ranks_of[woman].get(self._proposers.position(man), math.inf)

    def _other(self, man: Name, woman: Name) -> Name:
        """Return whichever of two people is not the person."""
        return woman if self._is_proposer else man

    def _couple(self, man: Name, woman: Name) -> Couple:
        return self._proposers.position(man), self._receivers.position(woman)


def _deserters(log: MessageLog) -> defaultdict[Name, dict[Name, int]]:
    """Return, for each receiver, the men who left while she held them: {man: round}, in order."""
    deserters: defaultdict[Name, dict[Name, int]] = defaultdict(dict)
    leavers = leavers_by_round(log)
    for number in sorted(leavers):
        for leaver in leavers[number]:
            if leaver.is_proposer:
                for man, woman in leaver.holds:
                    deserters[woman][man] = number
    return deserters


def _held_when_rejecting(log: MessageLog, messages: MessageLog) -> dict[tuple[int, Name], str]:
    """Return whom the sender of each rejection in `messages` held at the end of its round.

    For example, {(1, "xi"): "bo"} if xi rejected somebody in round 1 while holding bo.
    """
    rejecters = defaultdict(set)  # by round
    for message in messages.filter(kind=[DIRECT, PREEMPTIVE]):
        rejecters[message.round].add(message.sender)
    last_round = max(rejecters, default=0)

    held = {}
    # Pre-emptive rejections change no hold, and may run to millions.
    for played in replay(log.filter(kind=[PROPOSAL, DIRECT]), last_round):
        for woman in rejecters.get(played.number, ()):
            men = played.holding.get(woman, ())
            held[played.number, woman] = joined(men, most=_MOST_HELD_NAMED)
    return held
