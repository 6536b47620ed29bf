"""Why one person got the job and the wage that they did, or none."""

from collections import defaultdict

import numpy as np

from market.errors import joined, plain
from market.problem.amounts import money
from market.problem.side import Name, Pair
from market.simulation.records.events import DIRECT, PREEMPTIVE, PROPOSAL
from market.simulation.records.replay import Letter, state_after
from market.simulation.wages.result import WageResult

_PAYOFFS = {"men": "profit", "women": "gain"}


def wage_outcome(result: WageResult, person: Name, side: str) -> str:
    """Return "is matched with x at a wage of 4", or "is unmatched"."""
    jobs = []
    for (man, woman), wage in result.wages.items():
        own, other = (man, woman) if side == "men" else (woman, man)
        if own == person:
            jobs.append(f"{other} at a wage of {money(wage)}")
    return f"is matched with {joined(jobs)}" if jobs else "is unmatched"


def wage_lines(result: WageResult, person: Name, side: str) -> list[str]:
    """Return a line for each of those with whom the person could pair. Partners come first."""
    own_side, _ = result.market.sides(side)
    if own_side.capacity(person) == 0:
        return [f"{plain(person)} has no places."]
    if not own_side[person]:
        return [f"{plain(person)} can pair with nobody: every value is blank."]

    teller = _Teller(result, person, side)
    with_partners = []
    with_others = []
    for other in own_side[person]:
        pair = (person, other) if side == "men" else (other, person)
        line = f"{plain(other)}: {teller.about(pair)}"
        if pair in result.wages:
            with_partners.append(line)
        else:
            with_others.append(line)
    return with_partners + with_others


class _Teller:
    """Writes the sentences about each (man, woman) pair that one person is in."""

    def __init__(self, result: WageResult, person: Name, side: str) -> None:
        log = result.log.filter(man=person) if side == "men" else result.log.filter(woman=person)
        self._dealings = state_after(log, result.rounds).dealings
        self._result = result
        self._market = result.market
        self._payoff = _PAYOFFS[result.propose]  # what the proposer's payoff is called
        self._proposers, self._receivers = result.market.sides(result.propose)

        # Each pair's payoffs, and each proposer's with each of his partners, in units.
        profits = dict(zip(result.pairs, result.profit_units.tolist(), strict=True))
        gains = dict(zip(result.pairs, result.gain_units.tolist(), strict=True))
        self._shares = {"men": profits, "women": gains}
        self._has: defaultdict[Name, dict[Name, int]] = defaultdict(dict)
        for pair, units in self._shares[result.propose].items():
            proposer, receiver = self._by_role(pair)
            self._has[proposer][receiver] = units

    def about(self, pair: Pair) -> str:
        """Tell what passed between a pair, and how things stand."""
        letters = self._dealings[self._by_role(pair)]
        sentences = [self._offers(pair, letters)]
        warnings = [letter for letter in letters if letter.kind == PREEMPTIVE]
        if warnings:
            proposer, receiver = map(plain, self._by_role(pair))
            when = f"in round {warnings[-1].sent}"
            if len(warnings) > 1:
                when = f"{len(warnings):,} times, last {when}"
            sentences.append(f"{receiver} rejected {proposer} in advance {when}.")
        if pair in self._result.wages:
            sentences.append(self._terms(pair))
        else:
            steps = letters[-1].steps if letters else 0
            sentences.append(self._why_no_more(pair, steps))
        return " ".join(sentences)

    def _offers(self, pair: Pair, letters: list[Letter]) -> str:
        proposer, receiver = map(plain, self._by_role(pair))
        offers = [letter for letter in letters if letter.kind == PROPOSAL]
        if not offers:
            return f"{proposer} made {receiver} no offer."
        first = offers[0]
        last = offers[-1]
        if len(offers) == 1:
            text = f"{proposer} made {receiver} 1 offer, of {money(last.wage)}"
            which = "it"
        else:
            text = f"{proposer} made {receiver} {len(offers):,} offers"
            text += f", from {money(first.wage)} to {money(last.wage)}"
            which = "the last"
        if pair in self._result.wages:
            return f"{text}, and {receiver} held {which} from round {last.sent}."
        rejected_in = max(letter.sent for letter in letters if letter.kind == DIRECT)
        return f"{text}, and {receiver} rejected {which} in round {rejected_in}."

    def _terms(self, pair: Pair) -> str:
        man, woman = map(plain, pair)
        profit = self._money(self._shares["men"][pair])
        gain = self._money(self._shares["women"][pair])
        return f"That gives {man} a profit of {profit}, and {woman} a gain of {gain}."

    def _why_no_more(self, pair: Pair, steps: int) -> str:
        """Say why the proposer did not offer the pair's next wage."""
        proposer, receiver = self._by_role(pair)
        his_position = self._proposers.position(proposer)
        her_position = self._receivers.position(receiver)
        propose = self._result.propose
        surplus = self._market.surplus_from(propose).item(his_position, her_position)
        would_keep = surplus - steps * self._market.step_units
        he = plain(proposer)
        if self._proposers.capacity(proposer) == 0:
            return f"{he} has no places."
        if surplus < 0:
            return "Their value is below their floor."

        wage = self._market.wages_after(np.array(steps), his_position, her_position, propose)
        opening = f"At the next wage, {money(wage.item())},"
        if would_keep < 0:
            return f"{opening} {he} would lose {self._money(-would_keep)}."
        text = f"{opening} {he} would have a {self._payoff} of {self._money(would_keep)}"
        has = self._has[proposer]
        if len(has) < self._proposers.capacity(proposer):
            return f"{text}, but the run stopped first."
        worst = min(has, key=lambda partner: has[partner])
        return f"{text}, against {self._money(has[worst])} with {plain(worst)}."

    def _by_role(self, pair: Pair) -> Pair:
        """Return a (man, woman) pair as (proposer, receiver)."""
        man, woman = pair
        return (man, woman) if self._result.propose == "men" else (woman, man)

    def _money(self, units: int) -> str:
        return money(self._market.amount(units))
