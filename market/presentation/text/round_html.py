"""A round's messages and running counts as HTML, for the replay page and the dashboard.

Throughout, `number` is the number of the round to show. Round 0 is before any proposal.
The classes are styled in `plots/frame.css`.
"""

from collections import deque
from html import escape

from market.costs.outcomes import OUTCOME_LABELS
from market.costs.prices import Costs, amount, check_costs
from market.costs.so_far import measures_until
from market.errors import counted, joined, plain
from market.presentation.text.trace import leavers_lines, round_lines
from market.problem.side import Name, Pair, Side
from market.simulation.machinery.policy_names import policy_label
from market.simulation.records import backlog
from market.simulation.records.counts import COUNT_LABELS
from market.simulation.records.log import MessageLog
from market.simulation.records.messages import DIRECT, PREEMPTIVE, PROPOSAL
from market.simulation.records.replay import Round, leavers_by_round, replay
from market.simulation.records.result import Result
from market.simulation.records.result_text import seats_are_final
from market.simulation.records.snapshot import Snapshot, snapshot

_MOST_MESSAGES = 700  # enough for any round of a market that is drawn person by person
_STATE_OF_REJECTION = {DIRECT: "direct", PREEMPTIVE: "preemptive"}


def counts_table(results: list[Result], number: int, costs: Costs | None = None) -> str:
    """Return a table of each run's counts so far and, given prices, their cost.

    An outcome with a price counts as it would if the market closed after this round.
    """
    prices = check_costs(costs)
    counts_by_run = [measures_until(result, number, prices) for result in results]
    labels = dict(COUNT_LABELS)
    for measure in prices.outcome_prices:
        labels[measure] = f"{OUTCOME_LABELS[measure]}, if it closed now"
    headings = "".join(f"<th>{_run_name(result)}</th>" for result in results)
    rows = [f"<tr><th>So far</th>{headings}</tr>"]
    for name, label in labels.items():
        cells = [f"{counts[name]:,}" for counts in counts_by_run]
        rows.append(_counts_row(name, label, cells))
    if costs:
        cells = [amount(costs.total(counts)) for counts in counts_by_run]
        rows.append(_counts_row("cost", "cost", cells))
    return f'<table class="counts">{"".join(rows)}</table>'


def _counts_row(css_class: str, label: str, cells: list[str]) -> str:
    inner = "</td><td>".join(cells)
    return f'<tr class="{css_class}"><th>{label}</th><td>{inner}</td></tr>'


def messages_html(results: list[Result], number: int) -> str:
    """Return the round's messages as a list for each run."""
    blocks = []
    for result in results:
        items = "".join(f"<li>{escape(line)}</li>" for line in _message_lines(result, number))
        blocks.append(f"<div><b>{_run_name(result)}</b><ul>{items}</ul></div>")
    return f'<div class="messages">{"".join(blocks)}</div>'


def _message_lines(result: Result, number: int) -> list[str]:
    """Return a round's messages, or a line on why there are none to show."""
    if number == 0:
        lines = ["Nobody has proposed yet."]
        if result.rounds == 0:
            lines += _last_leavers_lines(result)
        return lines
    if number > result.rounds:
        if result.finished:
            return [f"Finished in {counted(result.rounds, 'round')}."]
        return [result.ending]

    lines = _round_in_full_or_in_brief(result, number)
    if number == result.rounds:
        lines += _last_leavers_lines(result)
    if result.closed and number == result.rounds:
        lines.append(result.ending)
    return lines


def _round_in_full_or_in_brief(result: Result, number: int) -> list[str]:
    """Return the round's part of the trace or, if that would be too long, a line of counts."""
    log = result.log
    sent = len(log.filter(round=number))
    others = {
        "late arrival": _late_arrivals(log, number),
        "waiting proposal": int(backlog.queued(log.history)[number - 1]),
        "departure": len(leavers_by_round(log)[number]),
    }
    if sent + sum(others.values()) <= _MOST_MESSAGES:
        return round_lines(result, _replay_one_round(log, number))
    parts = [counted(sent, "message")]
    parts += [counted(count, noun) for noun, count in others.items() if count]
    return [f"{joined(parts)}: too many to list."]


def _late_arrivals(log: MessageLog, number: int) -> int:
    """Return how many messages from earlier rounds arrive in this one."""
    earlier = range(number - log.history.conditions.delay, number)
    count = 0
    for batch in log.batches:
        if batch.round in earlier:
            arrives_now = log.history.arrived(batch) == number
            count += int(arrives_now.sum())
    return count


def _last_leavers_lines(result: Result) -> list[str]:
    """Return a line for each agent that was removed after the last round."""
    leavers = leavers_by_round(result.log)[result.rounds + 1]
    return [f"Then {line}" for line in leavers_lines(result, leavers)]


def _replay_one_round(log: MessageLog, number: int) -> Round:
    # Pre-emptive rejections that have long arrived change nothing here, and may run to millions.
    recent = range(number - log.history.conditions.delay, number + 1)
    batches = [batch for batch in log.batches if batch.kind != PREEMPTIVE or batch.round in recent]
    shorter_log = MessageLog(log.market, log.propose, batches, log.history)
    # The earlier rounds must be replayed too, but a deque of length 1 keeps only the latest.
    latest = deque(replay(shorter_log, number), maxlen=1)
    return latest.pop()


def lists_html(results: list[Result], number: int) -> str:
    """Return both sides' lists for each run, with holds marked and rejections struck out."""
    blocks = []
    for result in results:
        state = snapshot(result.log, number)
        proposers, receivers = result.market.sides(result.propose)
        tables = _lists_table(result, proposers, state, proposing=True)
        tables += _lists_table(result, receivers, state, proposing=False)
        blocks.append(f"<div><b>{_run_name(result)}</b>{tables}</div>")
    return f'<div class="lists">{"".join(blocks)}{lists_key(_key(results))}</div>'


def lists_key(labels: dict[str, str]) -> str:
    """Return the key under some lists, given a label for each class of entry."""
    entries = [f'<span class="{mark}">{escape(label)}</span>' for mark, label in labels.items()]
    return f"<p>{' '.join(entries)}</p>"


def _key(results: list[Result]) -> dict[str, str]:
    """Return the classes of entry that these runs may have, each with its label."""
    labels = {}
    if not all(seats_are_final(result) for result in results):
        labels["held"] = "held"
    if any(seats_are_final(result) for result in results):
        labels["final"] = "final seat"
    labels["direct"] = "rejected"
    labels["preemptive"] = "rejected in advance"
    histories = [result.log.history for result in results]
    if any(backlog.queued(history).any() for history in histories):
        labels["waiting"] = "waiting"
    if any(backlog.in_the_post(history, PROPOSAL).any() for history in histories):
        labels["posted"] = "proposal in the post"
    if any(backlog.in_the_post(history, DIRECT, PREEMPTIVE).any() for history in histories):
        labels["coming"] = "rejection in the post"
    if any(backlog.crossing(history).any() for history in histories):
        labels["crossed"] = "proposal crossed a warning"
    if any(backlog.ignoring(history).any() for history in histories):
        labels["ignored"] = "proposal ignored a warning"
    if any(history.given_up for history in histories):
        labels["given-up"] = "given up"
    if any(result.anybody_left for result in results):
        labels["gone"] = "has left"
    return labels


def _lists_table(result: Result, side: Side, state: Snapshot, *, proposing: bool) -> str:
    """Return one side's lists, in which each entry's classes say how that pair stands."""
    rows = []
    for person, choices in side.items():
        marks = {}
        for other in choices:
            pair = (person, other) if proposing else (other, person)
            marks[other] = " ".join(_classes(result, state, pair, proposing))
        rows.append(list_row(person, marks, is_gone=state.has_left(person, proposing)))
    return side_table(side, rows)


def list_row(person: Name, marks: dict[Name, str], *, is_gone: bool) -> str:
    """Return one person's list, given the classes of each entry in order."""
    tag = '<th class="gone">' if is_gone else "<th>"
    cells = [f'<td class="{mark}">{escape(plain(other))}</td>' for other, mark in marks.items()]
    return f"<tr>{tag}{escape(plain(person))}:</th>{''.join(cells)}</tr>"


def side_table(side: Side, rows: list[str]) -> str:
    """Return one side's rows under its label."""
    return f"<table><caption>{escape(plain(side.label))}</caption>{''.join(rows)}</table>"


def _classes(result: Result, state: Snapshot, pair: Pair, proposing: bool) -> list[str]:
    """Return the classes of a pair's entry on the proposer's list, or on the receiver's."""
    if state.is_parted(pair):
        return ["gone"]
    classes = []
    rejection = state.rejection_known(pair, proposing)
    if pair in state.held:
        classes.append("final" if seats_are_final(result) else "held")
    elif pair in state.waiting:
        classes.append("waiting")
    elif rejection is not None:
        classes.append(_STATE_OF_REJECTION[rejection])
    if (PROPOSAL, pair) in state.in_the_post:
        classes.append("posted")
    if proposing and state.rejection_on_its_way(pair):
        classes.append("coming")
    if pair in state.crossed:
        classes.append("crossed")
    if pair in state.ignored:
        classes.append("ignored")
    if proposing and pair in state.given_up:  # a receiver is not told
        classes.append("given-up")
    return classes


def _run_name(result: Result) -> str:
    return escape(plain(policy_label(result.name)))
