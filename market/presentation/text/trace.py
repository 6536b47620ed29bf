"""A run told round by round, to check homework against."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from market.display import Text
from market.errors import MarketError, counted, joined, plain, quoted
from market.mechanisms.schools import Assignment
from market.presentation.text.mechanism_steps import step_lines
from market.problem.amounts import money
from market.problem.side import Name, Pair
from market.progress import progress_bar
from market.simulation.machinery.specs import policy_label
from market.simulation.records.events import DIRECT, PREEMPTIVE, PROPOSAL, RECALL, REFUSAL
from market.simulation.records.replay import Leaver, Letter, State, leavers_by_round, replay
from market.simulation.records.result import Result, seats_are_final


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
    yield from _rounds_lines(result)
    yield result.ending
    if result.circumstances:
        yield f"(The run: {result.circumstances}.)"


def _rounds_lines(result: Result) -> Iterator[str]:
    name = plain(policy_label(result.name))
    if any(result.log.history.latecomers):
        yield latecomers_line(result)
        yield ""
    for state in replay(result.log):
        yield f"{name}, round {state.round}{_idle_remark(result, state)}"
        for line in round_lines(result, state):
            yield f"  {line}"
        yield ""
    last_leavers = leavers_by_round(result.log)[result.rounds + 1]
    if last_leavers:
        yield "Then" if result.rounds else "Before round 1"
        for line in leavers_lines(result, last_leavers):
            yield f"  {line}"
        yield ""


def round_lines(result: Result, state: State, grouped: bool = False) -> list[str]:
    """Return who left and came, any recalls, the proposals, and then each receiver's answer.

    If `grouped`, like proposals to one receiver share a line, so that a screen holds the answers.
    """
    if result.market.has_wages:
        return _offers_lines(result, state) + _answers_lines(state)
    lines = leavers_lines(result, state.leavers)
    lines += _arrivals_lines(result, state)
    lines += _recalls_lines(state)
    lines += _proposers_lines(state, grouped)
    lines += _late_proposals_lines(state)
    lines += _receivers_lines(result, state)
    lines += _late_rejections_lines(state)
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


def latecomers_line(result: Result) -> str:
    """Return "Still to come: al (before round 3) and xi (before round 5)."."""
    entries = []
    sides = result.market.sides(result.propose)
    for side, rounds in zip(sides, result.log.history.latecomers, strict=True):
        entries += [(number, side.names[person]) for person, number in rounds.items()]
    entries.sort(key=lambda entry: entry[0])
    people = [f"{name} (before round {number})" for number, name in entries]
    return f"Still to come: {_in_full(people)}."


def _arrivals_lines(result: Result, state: State) -> list[str]:
    proposers, _ = result.market.sides(result.propose)
    lines = [f"{plain(man)} arrives" for man in state.arriving_proposers]
    for woman in state.arriving_receivers:
        lines.append(
            f"{plain(woman)} arrives; the {plain(proposers.label)} who were here already can only "
            "be recalled"
        )
    return lines


def _recalls_lines(state: State) -> list[str]:
    """Return each receiver's recalls, and then such as "al accepts xi; refuses yo"."""
    recalls = state.sent_of(RECALL)
    lines = [
        f"{plain(woman)} recalls {_men_of(letters)} from the waiting list"
        for woman, letters in _by_receiver(recalls).items()
    ]
    dropped = set(state.dropped)
    refused = [letter.pair for letter in state.sent_of(REFUSAL) if letter.pair not in dropped]
    answers = (
        (state.accepted, "accepts {}"),
        (refused, "refuses {}"),
        (state.dropped, "refuses {} (a partner until now)"),
    )
    deeds: dict[Name, list[str]] = {letter.man: [] for letter in recalls}
    for pairs, words in answers:
        for man, women in _by_proposer(pairs).items():
            deeds[man].append(words.format(_in_full(women)))
    return lines + [f"{plain(man)} {'; '.join(his)}" for man, his in deeds.items()]


def _idle_remark(result: Result, state: State) -> str:
    if not state.idle:
        return ""
    if state.sent_of(RECALL):
        return " (idle: every recall is refused)"
    if state.sent_of(PROPOSAL) and not state.unanswered:
        what = "offer" if result.market.has_wages else "proposal"
        return f" (idle: every {what} is rejected)"
    if seats_are_final(result):
        return " (idle: no seat is given)"
    return " (idle: no new hold)"


def _proposers_lines(state: State, grouped: bool) -> list[str]:
    lines = [f"{plain(man)} gives up {plain(woman)}" for man, woman in state.giving_up]
    men_by_deed = defaultdict(list)
    for proposal in state.sent_of(PROPOSAL):
        deed = f"to {plain(proposal.woman)}{_due(proposal)}"
        if proposal.ignores:
            deed += ", ignoring a rejection in advance"
        elif proposal.warning and proposal.warning.sent < state.round:  # or her line will say it
            deed += ", crossing a rejection in advance in the post"
        if grouped:
            men_by_deed[deed].append(proposal.man)
        else:
            lines.append(f"{plain(proposal.man)} proposes {deed}")
    for deed, men in men_by_deed.items():
        verb = "proposes" if len(men) == 1 else "propose"
        lines.append(f"{_in_full(men)} {verb} {deed}")
    return lines


def _late_proposals_lines(state: State) -> list[str]:
    return [
        f"{plain(letter.man)}'s proposal of round {letter.sent} reaches {plain(letter.woman)}"
        for letter in _late_arrivals(state, PROPOSAL)
    ]


def _late_rejections_lines(state: State) -> list[str]:
    lines = []
    for kind, what in ((DIRECT, "rejection"), (PREEMPTIVE, "rejection in advance")):
        recipients = defaultdict(list)
        for letter in _late_arrivals(state, kind):
            recipients[letter.woman, letter.sent].append(letter.man)
        for (woman, sent), men in recipients.items():
            lines.append(f"{plain(woman)}'s {what} of round {sent} reaches {_in_full(men)}")
    return lines


def _late_arrivals(state: State, kind: str) -> list[Letter]:
    return [each for each in state.arrived if each.kind == kind and each.sent < state.round]


def _receivers_lines(result: Result, state: State) -> list[str]:
    """Return a line such as "xi holds bo; rejects al" for each receiver with anything to tell."""
    answered = _by_receiver(state.answered)
    rejections = _by_receiver(state.sent_of(DIRECT))
    warnings = _by_receiver(state.sent_of(PREEMPTIVE))
    waiting = _by_receiver(state.waiting)
    # Merging the dictionaries names each receiver once, in order of appearance.
    receivers = list(answered | rejections | warnings | waiting)
    _, receiving_side = result.market.sides(result.propose)

    lines = []
    for woman in receivers:
        held = state.holding[woman]
        if seats_are_final(result):
            deeds = [_seats(held, state.round, receiving_side.capacity(woman))]
        else:
            deeds = [f"holds {_in_full(held) or 'nobody'}"]
        # If she rejects a proposal that she answered in an earlier round, she was holding him.
        answered_now = set(answered[woman])
        at_once = [letter for letter in rejections[woman] if letter.rejects in answered_now]
        displacing = [letter for letter in rejections[woman] if letter.rejects not in answered_now]
        if at_once:
            deeds.append(_rejects(at_once))
        if displacing:
            deeds.append(f"{_rejects(displacing)} (held until now)")
        if warnings[woman]:
            deeds.append(_rejects_in_advance(warnings[woman]))
        if waiting[woman]:
            deeds.append(f"leaves {_men_of(waiting[woman])} waiting")
        lines.append(f"{plain(woman)} {'; '.join(deeds)}")
    return lines


def _seats(held_since: dict[Name, int], now: int, capacity: int) -> str:
    """Return such as "accepts al (the seat is final) and is now full", or just "is full"."""
    if capacity == 0:
        return "has no seats"
    accepted = [man for man, since in held_since.items() if since == now]
    free = capacity - len(held_since)
    room = f"has {counted(free, 'seat')} free"
    if not accepted:
        return room if free else "is full"
    finality = "the seat is final" if len(accepted) == 1 else "the seats are final"
    return f"accepts {_in_full(accepted)} ({finality}) and {room if free else 'is now full'}"


def _rejects(rejections: list[Letter]) -> str:
    return f"rejects {_in_full([plain(letter.man) + _due(letter) for letter in rejections])}"


def _rejects_in_advance(warnings: list[Letter]) -> str:
    """Return "rejects in advance al and bo", with when that is due and whom it is too late for."""
    due = _due(warnings[0])
    if len(warnings) > 1:
        due = due.replace("due", "all due")  # one announcement reaches them together
    text = f"rejects in advance {_men_of(warnings)}{due}"
    crossing = [letter for letter in warnings if letter.crosses]
    if crossing:
        what = "a proposal" if len(crossing) == 1 else "proposals"
        text += f", crossing {what} in the post from {_men_of(crossing)}"
    return text


def _due(letter: Letter) -> str:
    return f" (due in round {letter.due})" if letter.due > letter.sent else ""


# With wages


def _offers_lines(result: Result, state: State) -> list[str]:
    verb = "offers" if result.propose == "men" else "asks"
    return [
        f"{plain(offer.man)} {verb} {plain(offer.woman)} a wage of {money(offer.wage)}"
        for offer in state.sent_of(PROPOSAL)
    ]


def _answers_lines(state: State) -> list[str]:
    """Return a line such as "x holds a at 3; rejects b at 3 (next 4)" for each who had an offer."""
    rejections = _by_receiver(state.sent_of(DIRECT))
    warnings = _by_receiver(state.sent_of(PREEMPTIVE))
    lines = []
    for woman in _by_receiver(state.answered):
        held = [_offer(state.proposals[man, woman]) for man in state.holding[woman]]
        deeds = [f"holds {_in_full(held) or 'nobody'}"]
        if rejections[woman]:
            refused = [_offer(letter.rejects) + _next_wage(letter) for letter in rejections[woman]]
            deeds.append(f"rejects {_in_full(refused)}")
        if warnings[woman]:
            told = [f"{letter.man}{_next_wage(letter)}" for letter in warnings[woman]]
            deeds.append(f"rejects in advance {_in_full(told)}")
        lines.append(f"{plain(woman)} {'; '.join(deeds)}")
    return lines


def _offer(offer: Letter | None) -> str:
    assert offer is not None  # a direct rejection always `rejects` one
    return f"{offer.man} at {money(offer.wage)}"


def _next_wage(rejection: Letter) -> str:
    return f" (next {money(rejection.wage)})"


def _by_receiver(letters: Iterable[Letter]) -> defaultdict[Name, list[Letter]]:
    by_receiver = defaultdict(list)
    for letter in letters:
        by_receiver[letter.woman].append(letter)
    return by_receiver


def _by_proposer(pairs: Iterable[Pair]) -> dict[Name, list[Name]]:
    by_proposer = defaultdict(list)
    for man, woman in pairs:
        by_proposer[man].append(woman)
    return by_proposer


def _men_of(letters: list[Letter]) -> str:
    return _in_full([letter.man for letter in letters])


def _in_full(names: Collection[Name]) -> str:
    """Return "a, b and c", however many there are."""
    return joined(names, most=len(names))
