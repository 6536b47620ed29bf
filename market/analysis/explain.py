"""Why one person got the match they did, told from the log."""

from collections.abc import Iterator

from market.errors import MarketError, counted, joined, plain, quoted
from market.problem.side import Name, opposite
from market.simulation.log import DIRECT, PREEMPTIVE, PROPOSAL
from market.simulation.policies import policy_label
from market.simulation.replay import replay
from market.simulation.result import Result


def explain(result: Result, person: Name, side: str | None = None) -> str:
    """Return what happened between a person and everyone they preferred to their match.

    Give `side`, "men" or "women", if both sides have the name.

    >>> from market import example, simulate
    >>> print(explain(simulate(example(), "ada"), "m2").splitlines()[3])
    2. w4 rejected m2 in advance in round 1, holding m4.
    """
    if not isinstance(result, Result):
        raise MarketError(f"Expected what simulate() returns, not {quoted(result)}.")
    side = side or result.market.side_of(person)
    own = result.market.sides(side)[0]
    capacity, choices = own.capacity(person), own[person]
    story, partners = _Story(result, person, side), result.ranks[side][person]

    got = joined(
        f"{name} ({f'choice {rank}' if rank else 'unlisted'})" for name, rank in partners.items()
    )
    outcome = f"is matched with {got}" if partners else "is unmatched"
    proposers = result.market.sides(result.propose)[0].label
    lines = [
        f"Under {plain(policy_label(result.policy))} with {proposers} proposing, {plain(person)}, "
        f"one of the {own.label}, {outcome}.",
        "",
    ]
    if capacity == 0 or not choices:
        return "\n".join(
            [*lines, f"{plain(person)} {'lists nobody' if capacity else 'has no places'}."]
        )
    free = capacity - len(partners)
    last = len(choices) if free else max(rank or len(choices) for rank in partners.values())
    tell = story.of_receiver if side == result.propose else story.of_proposer
    lines += [f"{place}. {tell(other)}" for place, other in enumerate(choices[:last], 1)]
    endings = list(story.turned_away(set(choices[:last])))
    if free:
        endings.append(f"The list ends there, with {counted(free, 'place')} unfilled.")
    if result.market.description:
        endings.append(f"(The market: {plain(result.market.description)}.)")
    return "\n".join(lines + [""] * bool(endings) + endings)


class _Story:
    """One person's messages, and whom each receiver held when they were sent."""

    def __init__(self, result: Result, person: Name, side: str) -> None:
        self._result, self._person, self._side = result, person, side
        mine = result.log.filter(man=person) if side == "men" else result.log.filter(woman=person)
        self._when: dict[str, dict[Name, int]] = {PROPOSAL: {}, DIRECT: {}, PREEMPTIVE: {}}
        for m in mine:
            sent_by_me = mine.sending_side(m.kind) == side
            self._when[m.kind][m.recipient if sent_by_me else m.sender] = m.round
        rounds = {*self._when[DIRECT].values(), *self._when[PREEMPTIVE].values()}
        history = replay(result.log.filter(kind=[PROPOSAL, DIRECT]))
        self._holding = {each.number: each.holding for each in history if each.number in rounds}

    def of_receiver(self, other: Name) -> str:
        """Say what passed between our proposer and someone on their list."""
        return (
            self._exchange(self._person, other, other) or f"{plain(other)} has not been asked yet."
        )

    def of_proposer(self, other: Name) -> str:
        """Say what passed between our receiver and someone on their list, or why nothing did."""
        if told := self._exchange(other, self._person, other):
            return told
        key = opposite(self._side)
        side, opening = self._result.market.sides(key)[0], f"{plain(other)} never proposed"
        if self._person not in side[other]:
            return f"{opening}, and does not list {plain(self._person)}."
        if not side.capacity(other):
            return f"{opening}, having no places."
        if partners := self._result.ranks[key][other]:
            who = plain(other)
            return f"{opening}: {who} has {joined(partners)}, whom {who} prefers."
        return f"{opening}."

    def _exchange(self, man: Name, woman: Name, other: Name) -> str | None:
        asked, refused, told = (
            self._when[kind].get(other) for kind in (PROPOSAL, DIRECT, PREEMPTIVE)
        )
        he, she = plain(man), plain(woman)
        if told:
            return (
                f"{she} rejected {he} in advance in round {told}, {self._reason(man, woman, told)}."
            )
        if not asked:
            return None
        opening = f"{he} proposed to {she} in round {asked}"
        if not refused:
            return f"{opening}, and was held from then on."
        answer = f"rejected {he} at once"
        if refused > asked:
            answer = f"held {he} at first, but rejected {he} in round {refused}"
        return f"{opening}. {she} {answer}, {self._reason(man, woman, refused)}."

    def _reason(self, man: Name, woman: Name, now: int) -> str:
        proposers, receivers = self._result.market.sides(self._result.propose)
        if not receivers.capacity(woman):
            return "having no places"
        if proposers.position(man) not in receivers.row(receivers.position(woman)):
            return f"since {plain(man)} is not on {plain(woman)}'s list"
        return f"holding {joined(self._holding[now][woman], most=6) or 'nobody'}"

    def turned_away(self, covered: set[Name]) -> Iterator[str]:
        """Sum up a receiver's rejections of those further down."""
        if self._side == self._result.propose:
            return
        for kind, how in ((DIRECT, "who proposed"), (PREEMPTIVE, "in advance")):
            if others := [other for other in self._when[kind] if other not in covered]:
                yield f"{plain(self._person)} also rejected {joined(others)}, {how}."
