"""What passed between one person and each of the others, in sentences.

As in the model, `man` means a proposer and `woman` a receiver, whichever side is proposing.
"""

from __future__ import annotations

import math
from collections import defaultdict

from market.errors import joined, plain
from market.problem.side import Name, opposite
from market.simulation.records.events import DIRECT, PREEMPTIVE, PROPOSAL, RECALL, REFUSAL
from market.simulation.records.log import MessageLog
from market.simulation.records.replay import Letter, State, leavers_by_round, replay, state_after
from market.simulation.records.result import Result, seats_are_final

_MOST_HELD_NAMED = 6
_ByRound = dict[tuple[int, Name], list[Name]]  # by a round and a person, some of the other side


def when_leaving(result: Result, before_round: int) -> str:
    """Return "before round 3" or, if that round was never played, "after round 2"."""
    if before_round > result.rounds > 0:
        return f"after round {result.rounds}"
    return f"before round {before_round}"


def not_come(result: Result, before_round: int) -> str:
    """Return "was due before round 9, and never came", or the like."""
    if result.is_over:
        return f"was due before round {before_round}, and never came"
    return f"is due before round {before_round}"


class Story:
    """Writes the sentences on what passed between one person and each of the others."""

    def __init__(self, result: Result, person: Name, side: str) -> None:
        self._result = result
        self._person = person
        self._side = side
        self._is_proposer = side == result.propose
        self._proposers, self._receivers = result.market.sides(result.propose)
        self._men_gone = result.left_before[result.propose]
        self._women_gone = result.left_before[opposite(result.propose)]
        self._women_late = result.arrived_before[opposite(result.propose)]
        self._others_due = result.due_before[opposite(side)]
        if side == "men":
            messages = result.log.filter(man=person)
        else:
            messages = result.log.filter(woman=person)

        self._state = state_after(messages, result.rounds)  # with only the person's letters
        self._deserters = _deserters(result.log)
        self._ranks_of: dict[Name, dict[int, int]] = {}  # a receiver's, filled in when needed

        self._letters: list[Letter] = []
        self._held: _ByRound = {}  # whom a receiver held, after a round in which she rejected
        self._kept: _ByRound = {}  # whom a proposer had, after a round in which he refused
        self._accepted: _ByRound = defaultdict(list)  # whose recalls he accepted
        self._dropped: _ByRound = defaultdict(list)  # whom he gave up for those
        for state in replay(messages):
            self._read_round(state)

    def _read_round(self, state: State) -> None:
        now = state.round
        self._letters += state.sent
        for woman in {letter.woman for letter in state.sent if letter.kind != PROPOSAL}:
            self._held[now, woman] = list(state.holding[woman])
        for man in {letter.man for letter in state.sent_of(REFUSAL)}:
            self._kept[now, man] = [woman for woman, men in state.holding.items() if man in men]
        for man, woman in state.accepted:
            self._accepted[now, man].append(woman)
        for man, woman in state.dropped:
            self._dropped[now, man].append(woman)

    def about(self, other: Name) -> str:
        """Say what passed between the person and somebody on their list, or why nothing did."""
        if other in self._others_due:
            return f"{plain(other)} {not_come(self._result, self._others_due[other])}."
        if self._is_proposer:
            return self.exchange_with(other) or self._why_not_asked(other)
        return self.exchange_with(other) or self._why_no_proposal_from(other)

    def exchange_with(self, other: Name) -> str:
        """Tell what passed between the person and another; "" if nothing did."""
        if self._is_proposer:
            return self._exchange(man=self._person, woman=other)
        return self._exchange(man=other, woman=self._person)

    def recalled_by(self) -> list[Name]:
        """Return those who called the person from their waiting lists, each once."""
        recalls = [letter for letter in self._letters if letter.kind == RECALL]
        return list(dict.fromkeys(recall.woman for recall in recalls))

    def other_rejections(self, with_own_line: set[Name]) -> list[str]:
        """Sum up a receiver's rejections of those who have no line of their own."""
        if self._is_proposer:
            return []
        others = [letter for letter in self._letters if letter.man not in with_own_line]
        direct = [letter.rejects for letter in others if letter.kind == DIRECT and letter.rejects]
        groups = {
            "rejected {}, who proposed": [each for each in direct if each.kind == PROPOSAL],
            "rejected {}, in advance": [each for each in others if each.kind == PREEMPTIVE],
            "called {} from the waiting list": [each for each in others if each.kind == RECALL],
            "rejected {}, after a recall": [each for each in direct if each.kind == RECALL],
        }
        lines = []
        for words, letters in groups.items():
            men = dict.fromkeys(letter.man for letter in letters)  # each of them once
            if men:
                lines.append(f"{plain(self._person)} also {words.format(joined(men))}.")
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
        letters = self._state.dealings[man, woman]
        gave_up_in = self._state.given_up.get((man, woman))
        events = []  # each is a round and a sentence
        if self._was_missed(man, woman):
            events.append((self._women_late[woman], self._came_after_him(man, woman)))
        if gave_up_in:
            sentence = f"{plain(man)} gave up {plain(woman)} in round {gave_up_in}."
            events.append((gave_up_in, sentence))
        for letter in letters:
            if letter.kind == RECALL:
                events.append((letter.sent, self._recall(letter)))
        for letter in letters:
            if letter.kind == PREEMPTIVE and not letter.crosses:
                events.append((letter.sent, self._warning(letter)))
        for letter in letters:
            if letter.kind == PROPOSAL:
                events.append((letter.sent, self._proposal(letter)))
        events.sort(key=lambda event: event[0])  # by round alone, so that ties keep this order

        sentences = [sentence for _, sentence in events]
        has_lapsed = any(letter.lapsed for letter in letters)  # its account has said who left
        if sentences and not has_lapsed:
            sentences += self._afterwards(man, woman)
        return " ".join(sentences)

    def _warning(self, warning: Letter) -> str:
        """Tell of her rejecting him in advance."""
        he, she = map(plain, warning.pair)
        text = f"{she} rejected {he} in advance in round {warning.sent}, {self._reason(warning)}."
        return text + self._news_of(warning)

    def _proposal(self, proposal: Letter) -> str:
        """Tell of his asking her, and of what came of that."""
        he, she = map(plain, proposal.pair)
        proposed = "ignored that and proposed" if proposal.ignores else "proposed"
        text = f"{he} {proposed} to {she} in round {proposal.sent}{self._answer(proposal)}"
        if proposal.warning and proposal.crosses:
            warning = self._warning(proposal.warning)
            text += f" The proposal had crossed a warning in the post: {warning}"
        return text

    def _answer(self, proposal: Letter) -> str:
        """Return what follows "al proposed to xi in round 1", to the end of the account."""
        text = ""
        if proposal.arrived > proposal.sent:
            text = f", by a letter that arrived in round {proposal.arrived}"
        if not proposal.answered:
            return f"{text}, and {self._unanswered(proposal)}."
        if proposal.answered > proposal.arrived:
            and_then = ", and" if text else " and"
            text += f"{and_then} waited until round {proposal.answered} for an answer"
        return text + self._fate(proposal)

    def _fate(self, opening: Letter) -> str:
        """Return how an answered proposal or a recall turned out, as ", and was held..."."""
        kept = "had a seat" if seats_are_final(self._result) else "was held"
        if opening.lapsed:
            return f", and {kept} until {self._first_to_leave(opening)}."
        ending = self._ending_of(opening)
        if ending and ending.kind == DIRECT:
            return f". {self._rejection(ending, opening)}"
        if ending:
            he, she = map(plain, opening.pair)
            better = self._accepted[ending.sent, opening.man]
            text = f", and {kept} until round {ending.sent}, when {he} gave up {she}"
            return f"{text} for a recall from {joined(better)}." if better else f"{text}."
        if not seats_are_final(self._result):
            return ", and was held from then on."
        if opening.kind == RECALL:
            return ". The seat is final."
        return ", and was accepted. The seat is final."

    def _ending_of(self, opening: Letter) -> Letter | None:
        letters = self._state.dealings[opening.pair]
        return next((letter for letter in letters if letter.rejects is opening), None)

    def _recall(self, recall: Letter) -> str:
        """Tell of her calling him from her waiting list, and of what came of that."""
        man, woman = recall.pair
        he = plain(man)
        text = f"{plain(woman)} called {he} from the waiting list in round {recall.sent}"
        if woman in self._accepted[recall.sent, man]:
            dropped = self._dropped[recall.sent, man]
            giving_up = f", giving up {joined(dropped)}" if dropped else ""
            return f"{text}. {he} accepted{giving_up}{self._fate(recall)}"
        kept = self._kept[recall.sent, man]
        if recall.pair in self._state.given_up and self._state.given_up[recall.pair] < recall.sent:
            return f"{text}, but {he} refused."
        if self._proposers.capacity(man) == 0:
            return f"{text}, but {he} refused, having no places."
        return f"{text}, but {he} refused, having {joined(kept, _MOST_HELD_NAMED) or 'nobody'}."

    def _was_missed(self, man: Name, woman: Name) -> bool:
        if woman not in self._women_late or not self._state.came_after_him((man, woman)):
            return False
        return self._men_gone.get(man, math.inf) > self._women_late[woman]

    def _came_after_him(self, man: Name, woman: Name) -> str:
        he = plain(man)
        text = f"{plain(woman)} came before round {self._women_late[woman]}, later than {he}"
        if self._her_rank(woman, man) == math.inf:
            return f"{text}, and does not list {he}."
        return f"{text}, who went straight on the waiting list."

    def _rejection(self, rejection: Letter, proposal: Letter) -> str:
        he, she = map(plain, rejection.pair)
        was_held = rejection.sent > proposal.answered
        if was_held:
            deed = f"held {he} at first, but rejected {he} in round {rejection.sent}"
        elif proposal.answered > proposal.arrived:
            deed = f"then rejected {he}"
        else:
            deed = f"rejected {he} at once"
        reason = self._reason(rejection)
        desertions = self._deserters[rejection.woman].values()
        was_left = any(number <= rejection.sent for number in desertions)
        if was_left and proposal.warning and not was_held and not self._result.conditions.recall:
            reason = "since the rejection in advance stood"
        return f"{she} {deed}, {reason}.{self._news_of(rejection)}"

    def _unanswered(self, proposal: Letter) -> str:
        lapsed = "it lapsed unanswered" if proposal.arrived else "it lapsed in the post"
        if proposal.lapsed:
            return f"{lapsed} when {self._first_to_leave(proposal)}"
        if self._result.closed:
            return lapsed
        return "is waiting" if proposal.arrived else "it is still in the post"

    def _news_of(self, rejection: Letter) -> str:
        """Return a sentence on a rejection that did not arrive as it was sent; otherwise ""."""
        he = plain(rejection.man)
        if rejection.arrived == rejection.sent:
            return ""
        if rejection.arrived:
            return f" That reached {he} in round {rejection.arrived}."
        if self._result.is_over or self._state.is_parted(rejection.pair):
            return f" That never reached {he}."
        return " That is still in the post."

    def _reason(self, rejection: Letter) -> str:
        """Return why she rejected him, such as "holding bo"."""
        man, woman = rejection.pair
        if self._receivers.capacity(woman) == 0:
            return "having no places"
        if self._her_rank(woman, man) == math.inf:
            return f"since {plain(man)} is not on {plain(woman)}'s list"
        men = self._held[rejection.sent, woman]
        held = joined(men, most=_MOST_HELD_NAMED) or "nobody"
        if self._result.conditions.recall and len(men) < self._receivers.capacity(woman):
            return f"holding {held}, and keeping the free place for the waiting list"
        if seats_are_final(self._result):
            return f"being full with {held}"
        return f"holding {held}"

    # People who left

    def _afterwards(self, man: Name, woman: Name) -> list[str]:
        """Say if the other party left, or if a place came free after she had turned him away."""
        other = woman if self._is_proposer else man
        others_gone = self._women_gone if self._is_proposer else self._men_gone
        if other in others_gone:
            return [f"{self._left(other, others_gone)}."]
        if self._state.is_parted((man, woman)):
            return []
        if self._result.conditions.recall:  # then no rejection stands for ever
            return self._why_never_called(man, woman)
        return self._place_came_free(man, woman)

    def _why_never_called(self, man: Name, woman: Name) -> list[str]:
        """Account for a man who has been on a late woman's waiting list from the start."""
        if self._state.dealings[man, woman] or not self._was_missed(man, woman):
            return []
        if self._her_rank(woman, man) == math.inf or not self._result.finished:
            return []
        partners = self._result.ranks[opposite(self._result.propose)][woman]
        opening = f"{plain(woman)} never called {plain(man)}"
        if self._receivers.capacity(woman) == 0:
            return [f"{opening}, having no places."]
        return [f"{opening}, and ends with {joined(partners, _MOST_HELD_NAMED) or 'nobody'}."]

    def _place_came_free(self, man: Name, woman: Name) -> list[str]:
        letters = self._state.dealings[man, woman]
        rejections = [letter for letter in letters if letter.kind in (DIRECT, PREEMPTIVE)]
        if not rejections:
            return []
        rejected_in = rejections[0].sent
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

    def _first_to_leave(self, lapsed: Letter) -> str:
        """Return "al left before round 3", for a proposal that lapsed."""
        if self._men_gone.get(lapsed.man) == lapsed.lapsed:
            return self._left(lapsed.man, self._men_gone)
        return self._left(lapsed.woman, self._women_gone)

    def _left(self, name: Name, gone: dict[Name, int]) -> str:
        return f"{plain(name)} left {when_leaving(self._result, gone[name])}"

    def _her_rank(self, woman: Name, man: Name) -> float:
        """Return his place on her list, from 0; infinity if he is not on it."""
        if woman not in self._ranks_of:
            her_list = self._receivers.row(self._receivers.position(woman)).tolist()
            self._ranks_of[woman] = {listed: rank for rank, listed in enumerate(her_list)}
        return self._ranks_of[woman].get(self._proposers.position(man), math.inf)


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
