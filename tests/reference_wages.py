"""Slow, literal versions of the rules for wages. They share no code with the product."""

from fractions import Fraction
from itertools import count
from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st
from scipy.optimize import linprog

from market import WageMarket


class Spec(NamedTuple):
    """A market as typed, in exact fractions. `values` lacks the pairs that cannot form."""

    places: dict  # by side, then by name
    values: dict  # by (man, woman)
    floors: dict
    step: Fraction

    def market(self):
        def table(amounts):
            return {
                m: {w: float(amounts[m, w]) if (m, w) in amounts else None for w in women}
                for m in self.places["men"]
            }

        women = self.places["women"]
        return WageMarket(table(self.values), table(self.floors), float(self.step), self.places)

    def surplus(self, pair):
        return self.values[pair] - self.floors[pair]


@st.composite
def specs(draw, both_sides=True):
    """Small markets of every shape, with many ties, some losses, and decimals."""
    rng = draw(st.randoms(use_true_random=True))
    unit = rng.choice([Fraction(1), Fraction(1, 10), Fraction(7, 100)])
    with_places = rng.choice([[], ["men"], ["women"], ["men", "women"] if both_sides else []])
    places = {}
    for side, letter, fewest in (("men", "m", 1), ("women", "w", 0)):
        options = [0, 1, 2, 2, 3, 9] if side in with_places else [0] + [1] * 12
        places[side] = {f"{letter}{i}": rng.choice(options) for i in range(rng.randint(fewest, 5))}
    pairs = [(m, w) for m in places["men"] for w in places["women"]]
    keep = rng.choice([1, 1, 0.7])
    highest_floor = rng.choice([0, 4])
    values = {pair: unit * rng.randint(-1, 10) for pair in pairs if rng.random() < keep}
    floors = {pair: unit * rng.randint(-highest_floor, highest_floor) for pair in pairs}
    return Spec(places, values, floors, unit * rng.choice([1, 1, 2, 3]))


def literal_wage_run(spec, propose, tells, deadline=None):
    """Return the (round, kind, sender, recipient, wage) messages, the wages, and the rounds.

    `tells(receiver, proposer)` says whether she makes the gain to beat known to him.
    """
    men = spec.places[propose]
    women = spec.places["women" if propose == "men" else "men"]
    direction = 1 if propose == "men" else -1
    his_limit, her_limit = (spec.values, spec.floors)[::direction]
    wage = {pair[::direction]: her_limit[pair] for pair in spec.values}

    def profit(m, w):
        return direction * (his_limit[(m, w)[::direction]] - wage[m, w])

    def appeal(m, w):
        gain = direction * (wage[m, w] - her_limit[(m, w)[::direction]])
        return gain, -list(men).index(m)

    held = {w: [] for w in women}
    messages = set()
    for now in count(1):
        offers = []
        for m in men:
            free = men[m] - sum(m in held[w] for w in women)
            options = [w for w in women if (m, w) in wage and m not in held[w]]
            options = sorted(options, key=lambda w: -profit(m, w))
            offers += [(m, w) for w in options[:free] if profit(m, w) >= 0]
        if not offers or now - 1 == deadline:
            break
        messages |= {(now, "proposal", m, w, wage[m, w]) for m, w in offers}

        for w in {w for _, w in offers}:
            suitors = held[w] + [m for m, other in offers if other == w]
            suitors.sort(key=lambda m: appeal(m, w), reverse=True)
            held[w] = suitors[: women[w]]
            rejected = suitors[women[w] :]
            for m in rejected:
                wage[m, w] += direction * spec.step
            for m in men:
                if len(held[w]) < women[w] or m in held[w] or (m, w) not in wage or not tells(w, m):
                    continue
                before = wage[m, w]
                was_within_value = profit(m, w) >= 0
                while appeal(m, w) < appeal(held[w][-1], w) if held[w] else profit(m, w) >= 0:
                    wage[m, w] += direction * spec.step
                if wage[m, w] != before and was_within_value and m not in rejected:
                    messages.add((now, "preemptive_rejection", w, m, wage[m, w]))
            messages |= {(now, "direct_rejection", w, m, wage[m, w]) for m in rejected}

    wages = {(m, w)[::direction]: float(wage[m, w]) for w in women for m in held[w]}
    return {(*message[:4], float(message[4])) for message in messages}, wages, now - 1


def worth_of_coalitions(spec):
    """Return the greatest surplus that each set of people can make, by trying every matching."""
    places = spec.places["men"] | spec.places["women"]
    best = {(): 0}  # by the people in a matching, each as often as they have partners
    for pair in spec.values:
        for people, surplus in list(best.items()):
            if all(people.count(person) < places[person] for person in pair):
                more = tuple(sorted(people + pair))
                total = surplus + spec.surplus(pair)
                best[more] = max(best.get(more, total), total)
    worth = {}
    for people, surplus in best.items():
        worth[frozenset(people)] = max(worth.get(frozenset(people), 0), surplus)
    return worth


def core_by_linear_programme(spec):
    """Return the best surplus, and each person's least and greatest payoff in the core.

    The core shares out that surplus, and gives every coalition at least what it can make alone.
    """
    people = [*spec.places["men"], *spec.places["women"]]
    worth = worth_of_coalitions(spec)
    best = float(max(worth.values()))
    members = [[-float(person in group) for person in people] for group in worth]
    needs = [-float(surplus) for surplus in worth.values()]
    everybody = [np.ones(len(people))]
    spans = {}
    for person, aim in zip(people, np.eye(len(people)), strict=True):
        least = linprog(aim, members, needs, everybody, [best]).fun
        most = -linprog(-aim, members, needs, everybody, [best]).fun
        spans[person] = (least, most)
    return best, spans


def literal_to_beat(spec, wages, person):
    """Return the payoff that a new partner must beat; None if the person has no places."""
    is_man = person in spec.places["men"]
    capacity = spec.places["men" if is_man else "women"][person]
    payoffs = [
        spec.values[pair] - wage if is_man else wage - spec.floors[pair]
        for pair, wage in wages.items()
        if person in pair
    ]
    if capacity == 0:
        return None
    return min(payoffs) if len(payoffs) == capacity else 0


def literal_blocks(spec, wages, pair, wage):
    """Whether two people who are not together would both gain at this wage."""
    his, hers = (literal_to_beat(spec, wages, person) for person in pair)
    if pair in wages or pair not in spec.values or his is None or hers is None:
        return False
    return spec.values[pair] - wage > his and wage - spec.floors[pair] > hers
