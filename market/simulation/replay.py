"""A log replayed round by round, with who holds whom."""

from collections.abc import Iterator
from dataclasses import dataclass

from market.problem.side import Name, Pair
from market.simulation.log import DIRECT, PREEMPTIVE, PROPOSAL, MessageLog


@dataclass(frozen=True)
class Round:
    """One round. Every pair here is (proposer, receiver)."""

    number: int
    proposals: list[Pair]
    direct: list[Pair]
    preemptive: list[Pair]
    holding: dict[Name, list[Name]]  # each receiver's proposers when the round ends

    @property
    def idle(self) -> bool:
        """Whether every proposal was rejected."""
        return set(self.proposals) <= set(self.direct)


def replay(log: MessageLog) -> Iterator[Round]:
    """Yield each round of a log."""
    holding: dict[Name, list[Name]] = {}
    for number, messages in log.by_round():
        proposals = [(m.sender, m.recipient) for m in messages.filter(kind=PROPOSAL)]
        direct, preemptive = (
            [(m.recipient, m.sender) for m in messages.filter(kind=kind)]
            for kind in (DIRECT, PREEMPTIVE)
        )
        holding = holding | {woman: list(holding.get(woman, ())) for _, woman in proposals}
        for man, woman in proposals:
            holding[woman].append(man)
        for man, woman in direct:
            holding[woman].remove(man)
        yield Round(number, proposals, direct, preemptive, holding)
