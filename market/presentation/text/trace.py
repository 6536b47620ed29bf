"""A run told round by round, to check homework against."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator

from market.display import Text
from market.errors import MarketError, counted, joined, plain, quoted
from market.mechanisms.schools import Assignment
from market.presentation.text.mechanism_steps import step_lines
from market.presentation.text.wage_trace import wage_round_lines
from market.problem.side import Name, Pair, Side
from market.progress import progress_bar
from market.simulation.machinery.policy_names import policy_label
from market.simulation.records.messages import DIRECT, PREEMPTIVE, PROPOSAL
from market.simulation.records.replay import Leaver, Round, leavers_by_round, replay
from market.simulation.records.result import Result
from market.simulation.records.result_text import seats_are_final
from market.simulation.wages.result import WageResult


@progress_bar("Tracing")
def trace(result: Result | Assignment) -> str:
    """Return every message of a run, or every step of a mechanism, as text.

    Parameters
    ----------
    result : Result or Assignment
        What `simulate` or `assign` returned. A run needs its log, which only the agents engine
        keeps.

    Returns
    -------
    str
        A heading for each round or step, and under it who did what.

    Raises
    ------
    MarketError
        If `result` is anything else, or is a run with no log.

    Examples
    --------
    >>> from market import Market, simulate, trace
    >>> market = Market({"al": ["xi"], "bo": ["xi"]}, {"xi": ["bo", "al"]})
    >>> print(trace(simulate(market)))
    DA, round 1
      al proposes to xi
      bo proposes to xi
      xi holds bo; rejects al
    <BLANKLINE>
    No proposals are left to make after 1 round.
    """
    return Text("\n".join(trace_lines(result)))


def trace_lines(result: Result | Assignment) -> Iterator[str]:
    """Yield the trace a line at a time, since a large one is long."""
    if isinstance(result, Assignment):
        yield from step_lines(result)
        return
    if not isinstance(result, Result):
        raise MarketError(f"Expected what simulate() or assign() returns, not {quoted(result)}.")
    if isinstance(result, WageResult):
        yield from wage_round_lines(result)
    else:
        yield from _rounds_lines(result)
    yield result.ending
    if result.circumstances:
        yield f"(The run: {result.circumstances}.)"


def _rounds_lines(result: Result) -> Iterator[str]:
    name = plain(policy_label(result.name))
    for played in replay(result.log):
        yield f"{name}, round {played.number}{_idle_remark(result, played)}"
        for line in round_lines(result, played):
            yield f"  {line}"
        yield ""
    last_leavers = leavers_by_round(result.log)[result.rounds + 1]
    if last_leavers:
        yield "Then" if result.rounds else "Before round 1"
        for line in leavers_lines(result, last_leavers):
            yield f"  {line}"
        yield ""


def round_lines(result: Result, played: Round) -> list[str]:
    """Return who left, the round's proposals, and then each receiver's answer."""
    lines = leavers_lines(result, played.leavers)
    lines += _proposers_lines(played)
    lines += _late_proposals_lines(played)
    lines += _receivers_lines(result, played)
    lines += _late_rejections_lines(played)
    return lines or ["Nobody acts."]


def leavers_lines(result: Result, leavers: list[Leaver]) -> list[str]:
    """Return a line such as "al leaves; xi's hold on al lapses" for each leaver."""
    lines = []
    for leaver in leavers:
        parts = [f"{plain(leaver.name)} leaves"]
        for man, woman in leaver.holds:
            if seats_are_final(result):
                parts.append(f"{plain(man)}'s seat at {plain(woman)} lapses")
            else:
                parts.append(f"{plain(woman)}'s hold on {plain(man)} lapses")
        for man, woman in leaver.unanswered:
            parts.append(f"{plain(man)}'s proposal to {plain(woman)} lapses")
        lines.append("; ".join(parts))
    return lines


def _idle_remark(result: Result, played: Round) -> str:
    if not played.idle:
        return ""
    if played.proposals and not played.waiting and not played.in_the_post:
        return " (idle: every proposal is rejected)"
    if seats_are_final(result):
        return " (idle: no seat is given)"
    return " (idle: no new hold)"


def _proposers_lines(played: Round) -> list[str]:
    lines = [f"{plain(man)} gives up {plain(woman)}" for man, woman in played.given_up]
    warned_now = set(played.preemptive)
    for man, woman in played.proposals:
        line = f"{plain(man)} proposes to {plain(woman)}{_due(played, PROPOSAL, man, woman)}"
        if (man, woman) in played.ignoring:
            line += ", ignoring a rejection in advance"
        if (man, woman) in played.crossing and (man, woman) not in warned_now:
            line += ", crossing a rejection in advance in the post"
        lines.append(line)
    return lines


def _late_proposals_lines(played: Round) -> list[str]:
    return [
        f"{plain(man)}'s proposal of round {sent} reaches {plain(woman)}"
        for (man, woman), sent in played.arriving[PROPOSAL]
    ]


def _late_rejections_lines(played: Round) -> list[str]:
    lines = []
    for kind, what in ((DIRECT, "rejection"), (PREEMPTIVE, "rejection in advance")):
        recipients = defaultdict(list)
        for (man, woman), sent in played.arriving[kind]:
            recipients[woman, sent].append(man)
        for (woman, sent), men in recipients.items():
            lines.append(f"{plain(woman)}'s {what} of round {sent} reaches {_in_full(men)}")
    return lines


def _due(played: Round, kind: str, man: Name, woman: Name) -> str:
    """Return " (due in round 4)" for a message that stays in the post; otherwise ""."""
    number = played.due[kind].get((man, woman))
    return "" if number is None else f" (due in round {number})"


def _rejected(played: Round, men: list[Name], woman: Name) -> str:
    """Return the names of some men whom she rejects directly, each with when he will hear."""
    return _in_full([plain(man) + _due(played, DIRECT, man, woman) for man in men])


def _announcement(played: Round, men: list[Name], woman: Name) -> str:
    """Return "rejects in advance al and bo", with when that is due and whom it is too late for."""
    due = _due(played, PREEMPTIVE, men[0], woman)
    if len(men) > 1:
        due = due.replace("due", "all due")  # one announcement reaches them together
    text = f"rejects in advance {_in_full(men)}{due}"
    crossed = [man for man in men if (man, woman) in played.crossing]
    if len(crossed) == 1:
        text += f", crossing a proposal in the post from {_in_full(crossed)}"
    elif crossed:
        text += f", crossing proposals in the post from {_in_full(crossed)}"
    return text


def _receivers_lines(result: Result, played: Round) -> list[str]:
    """Return a line such as "xi holds bo; rejects al" for each receiver with anything to tell."""
    answered = _by_receiver(played.answered)
    rejected = _by_receiver(played.direct)
    rejected_in_advance = _by_receiver(played.preemptive)
    waiting = _by_receiver(played.waiting)
    # Merging the dictionaries names each receiver once, in order of appearance.
    receivers = list(answered | rejected | rejected_in_advance | waiting)
    _, receiving_side = result.market.sides(result.propose)

    lines = []
    for woman in receivers:
        # If she rejects a man whose proposal she answered in an earlier round, she was holding him.
        answered_now = set(answered[woman])
        refused = [man for man in rejected[woman] if man in answered_now]
        displaced = [man for man in rejected[woman] if man not in answered_now]
        if seats_are_final(result):
            turned_away = set(refused)
            accepted = [man for man in answered[woman] if man not in turned_away]
            deeds = [_seats(played, accepted, woman, receiving_side)]
        else:
            held = _in_full(played.holding.get(woman, [])) or "nobody"
            deeds = [f"holds {held}"]
        if refused:
            deeds.append(f"rejects {_rejected(played, refused, woman)}")
        if displaced:
            deeds.append(f"rejects {_rejected(played, displaced, woman)} (held until now)")
        if rejected_in_advance[woman]:
            deeds.append(_announcement(played, rejected_in_advance[woman], woman))
        if waiting[woman]:
            deeds.append(f"leaves {_in_full(waiting[woman])} waiting")
        lines.append(f"{plain(woman)} {'; '.join(deeds)}")
    return lines


def _seats(played: Round, accepted: list[Name], woman: Name, receivers: Side) -> str:
    """Return such as "accepts al (the seat is final) and is now full", or just "is full"."""
    capacity = receivers.capacity(woman)
    if capacity == 0:
        return "has no seats"
    free = capacity - len(played.holding.get(woman, []))
    room = f"has {counted(free, 'seat')} free"
    if not accepted:
        return room if free else "is full"
    finality = "the seat is final" if len(accepted) == 1 else "the seats are final"
    return f"accepts {_in_full(accepted)} ({finality}) and {room if free else 'is now full'}"


def _in_full(names: Collection[Name]) -> str:
    """Return "a, b and c", however many there are."""
    return joined(names, most=len(names))


def _by_receiver(pairs: list[Pair]) -> defaultdict[Name, list[Name]]:
    """Return each receiver's proposers among these pairs."""
    proposers = defaultdict(list)
    for man, woman in pairs:
        proposers[woman].append(man)
    return proposers
