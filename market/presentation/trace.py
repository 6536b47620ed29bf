"""A run told round by round, to check homework against."""

from collections import defaultdict
from collections.abc import Iterator

from market.errors import counted, joined, plain
from market.problem.side import Name, Pair
from market.simulation.policies import policy_label
from market.simulation.replay import Round, replay
from market.simulation.result import Result


def trace(result: Result) -> str:
    """Return every message of a run as text."""
    return "\n".join(trace_lines(result))


def trace_lines(result: Result) -> Iterator[str]:
    """Yield the trace a line at a time, since a large one is long."""
    for each in replay(result.log):
        idle = " (idle: every proposal is rejected)" if each.idle else ""
        yield f"{policy_label(result.policy)}, round {each.number}{idle}"
        yield from (f"  {line}" for line in round_lines(each))
        yield ""
    yield f"No proposals are left to make after {counted(result.rounds, 'round')}."


def round_lines(each: Round) -> Iterator[str]:
    """Yield a round's proposals, then each receiver's answer."""
    for man, woman in each.proposals:
        yield f"{plain(man)} proposes to {plain(woman)}"
    asked, direct, preemptive = map(_by_receiver, (each.proposals, each.direct, each.preemptive))
    for woman, new in asked.items():
        parts = [f"holds {_all(each.holding[woman]) or 'nobody'}"]
        newcomers = set(new)
        if refused := [man for man in direct[woman] if man in newcomers]:
            parts.append(f"rejects {_all(refused)}")
        if displaced := [man for man in direct[woman] if man not in newcomers]:
            parts.append(f"rejects {_all(displaced)} (held until now)")
        if preemptive[woman]:
            parts.append(f"rejects in advance {_all(preemptive[woman])}")
        yield f"{plain(woman)} {'; '.join(parts)}"


def _all(names: list[Name]) -> str:
    return joined(names, most=len(names))


def _by_receiver(pairs: list[Pair]) -> dict[Name, list[Name]]:
    groups = defaultdict(list)
    for man, woman in pairs:
        groups[woman].append(man)
    return groups
