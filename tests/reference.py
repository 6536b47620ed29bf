"""Slow, literal versions of the rules, sharing no code with the product."""

import json
from itertools import combinations, product
from pathlib import Path

DATA = Path(__file__).parent / "data"
ANSWERS = json.loads((DATA / "answers.json").read_text())


def literal_run(market, propose, share_of):
    """Return the set of messages, and the round in which each final pair met."""
    men, women = market.sides(propose)
    messages, rejected, proposed = set(), set(), {}
    held = {w: [] for w in women}
    for now in range(1, 10_000):
        offers = []
        for m in men:
            free = men.capacity(m) - sum(m in held[w] for w in women)
            open_to_him = [w for w in men[m] if (m, w) not in rejected and m not in held[w]]
            offers += [(m, w) for w in open_to_him[:free]]
        if not offers:
            break
        proposed |= dict.fromkeys(offers, now)
        messages |= {(now, "proposal", m, w) for m, w in offers}
        for w in {w for _, w in offers}:
            suitors = held[w] + [m for m, other in offers if other == w]
            held[w] = [m for m in women[w] if m in suitors][: women.capacity(w)]
            for m in set(suitors) - set(held[w]):
                rejected.add((m, w))
                messages.add((now, "direct_rejection", w, m))
            for m in _preempted(men, women[w], held[w], women.capacity(w), share_of[w]):
                if w in men[m] and (m, w) not in proposed and (m, w) not in rejected:
                    rejected.add((m, w))
                    messages.add((now, "preemptive_rejection", w, m))
    step = 1 if propose == "men" else -1
    return messages, {(m, w)[::step]: proposed[m, w] for w in women for m in held[w]}


def _preempted(men, her_list, held, capacity, share):
    if share == 0:
        return []
    spared = her_list[: len(her_list) - round(share * len(her_list))]
    return [
        m
        for m in men
        if m not in her_list
        or (
            m not in spared
            and len(held) == capacity
            and all(her_list.index(m) > her_list.index(h) for h in held)
        )
    ]


def literal_blocking_pairs(market, pairs):
    def wants(side, person, other, partners):
        ranking = side[person]
        return other in ranking and (
            len(partners) < side.capacity(person)
            or any(p not in ranking or ranking.index(other) < ranking.index(p) for p in partners)
        )

    return [
        (m, w)
        for m in market.men
        for w in market.women
        if (m, w) not in pairs
        and wants(market.men, m, w, [b for a, b in pairs if a == m])
        and wants(market.women, w, m, [a for a, b in pairs if b == w])
    ]


def all_matchings(market, acceptable_only=True):
    choices = []
    for m in market.men:
        options = [
            (m, w)
            for w in market.women
            if not acceptable_only or (w in market.men[m] and m in market.women[w])
        ]
        sizes = range(market.men.capacity(m) + 1)
        choices.append([chosen for size in sizes for chosen in combinations(options, size)])
    places = {w: market.women.capacity(w) for w in market.women}
    for choice in product(*choices):
        pairs = [pair for chosen in choice for pair in chosen]
        taken = [w for _, w in pairs]
        if all(taken.count(w) <= places[w] for w in taken):
            yield pairs


def all_stable_matchings(market):
    return [frozenset(p) for p in all_matchings(market) if not literal_blocking_pairs(market, p)]
