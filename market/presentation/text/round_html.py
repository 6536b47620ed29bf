"""A round's messages and running counts as HTML, for the replay page and the dashboard.

Throughout, `number` is the number of the round to show. Round 0 is before any proposal.
The classes are styled in `plots/frame.css`.
"""

from itertools import islice

from market.costs.outcomes import OUTCOME_LABELS
from market.costs.prices import Costs, amount, check_costs
from market.costs.so_far import measures_until
from market.errors import counted, joined
from market.presentation.text.markup import lines_html, name_html
from market.presentation.text.trace import latecomers_line, leavers_lines, round_lines
from market.problem.market import Market
from market.problem.side import Name, Side
from market.problem.ties import typed_ranks
from market.simulation.machinery.specs import policy_label
from market.simulation.records import backlog
from market.simulation.records.counts import COUNT_LABELS
from market.simulation.records.events import DIRECT, PREEMPTIVE, PROPOSAL, Event
from market.simulation.records.log import MessageLog
from market.simulation.records.replay import (
    State,
    leavers_by_round,
    replay,
    state_after,
    without_needless_warnings,
)
from market.simulation.records.result import Result, seats_are_final
from market.simulation.records.status import Status, status

_MOST_MESSAGES = 700  # enough for any round of a market that is drawn person by person


def counts_table(results: list[Result], number: int, costs: Costs | None = None) -> str:
    """Return a table of each run's counts so far and, given prices, their cost.

    An outcome with a price counts as it would if the market closed after this round.
    """
    prices = check_costs(costs)
    counts_by_run = [measures_until(result, number, prices) for result in results]
    labels: dict[str, str] = {}
    for result in results:
        labels |= {name: COUNT_LABELS[name] for name in result.counts}
    for measure in prices.outcome_prices:
        labels[measure] = f"{OUTCOME_LABELS[measure]}, if it closed now"
    headings = "".join(f"<th>{_run_name(result)}</th>" for result in results)
    rows = [f"<tr><th>So far</th>{headings}</tr>"]
    for name, label in labels.items():
        cells = [f"{counts.get(name, 0):,}" for counts in counts_by_run]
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
        lines = _message_lines(result, number)
        blocks.append(lines_html(_run_name(result), lines, result.market))
    return f'<div class="messages">{"".join(blocks)}</div>'


def _message_lines(result: Result, number: int) -> list[str]:
    """Return a round's messages, or a line on why there are none to show."""
    if number == 0:
        lines = ["Nobody has proposed yet."]
        if any(result.log.history.latecomers):
            lines.append(latecomers_line(result))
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
        "waiting proposal": int(backlog.queued(log)[number - 1]),
        "departure": len(leavers_by_round(log)[number]),
        "latecomer": int((log.history.when(Event.ARRIVED)[:, 0] == number).sum()),
    }
    if sent + sum(others.values()) <= _MOST_MESSAGES:
        return round_lines(result, _replay_one_round(log, number), grouped=True)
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


def _replay_one_round(log: MessageLog, number: int) -> State:
    still_arriving = range(number - log.history.conditions.delay, number + 1)
    states = replay(without_needless_warnings(log, but_in=still_arriving))
    return next(islice(states, number - 1, None))


def lists_html(results: list[Result], number: int) -> str:
    """Return both sides' lists for each run, with holds marked and rejections struck out."""
    blocks = []
    for result in results:
        state = state_after(result.log, number)
        proposers, receivers = result.market.sides(result.propose)
        tables = _lists_table(result, proposers, state, proposing=True)
        tables += _lists_table(result, receivers, state, proposing=False)
        blocks.append(f"<div><b>{_run_name(result)}</b>{tables}</div>")
    return f'<div class="lists">{"".join(blocks)}{lists_key(_key(results))}</div>'


def lists_key(labels: dict[str, str]) -> str:
    """Return the key under some lists, given a label for each class of entry."""
    entries = [f'<span class="{mark}">{label}</span>' for mark, label in labels.items()]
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
    logs = [result.log for result in results]
    if any(backlog.queued(log).any() for log in logs):
        labels["waiting"] = "waiting"
    if any(backlog.in_the_post(log, PROPOSAL).any() for log in logs):
        labels["posted"] = "proposal in the post"
    if any(backlog.in_the_post(log, DIRECT, PREEMPTIVE).any() for log in logs):
        labels["coming"] = "rejection in the post"
    if any(backlog.crossing(log).any() for log in logs):
        labels["crossed"] = "proposal crossed a warning"
    if any(backlog.ignoring(log).any() for log in logs):
        labels["ignored"] = "proposal ignored a warning"
    if any(len(log.history.when(Event.GAVE_UP)) > 0 for log in logs):
        labels["given-up"] = "given up"
    if any(result.anybody_left for result in results):
        labels["gone"] = "has left"
    if any(any(log.history.latecomers) for log in logs):
        labels["to-come"] = "still to come"
    if any(log.history.arrivals[1] for log in logs):
        labels["missed"] = "must wait for a recall"
    if any(result.refusals for result in results):
        labels["refused"] = "refused"
    return labels


def _lists_table(result: Result, side: Side, state: State, *, proposing: bool) -> str:
    """Return one side's lists, in which each entry's classes say how that pair stands."""
    rows = []
    for person, choices in side.items():
        marks = {}
        for other in choices:
            pair = (person, other) if proposing else (other, person)
            marks[other] = _classes(status(state, pair, proposing), seats_are_final(result))
        is_absent = state.has_left(person, proposing) or state.is_to_come(person, proposing)
        rows.append(list_row(result.market, side, person, marks, is_gone=is_absent))
    return side_table(side, rows)


def list_row(
    market: Market, side: Side, person: Name, marks: dict[Name, str], *, is_gone: bool
) -> str:
    """Return one person's list, given the classes of each entry in order."""
    tag = '<th class="gone">' if is_gone else "<th>"
    ranks = typed_ranks(side, side.position(person))
    is_a_house = market.housing and side is market.women  # whose ties are ours, not the user's
    cells = []
    for place, (other, mark) in enumerate(marks.items()):
        follows_a_tie = ranks[place] <= place and not is_a_house
        sign = "= " if follows_a_tie else ""
        cells.append(f'<td class="{mark}">{sign}{name_html(other)}</td>')
    return f"<tr>{tag}{name_html(person)}:</th>{''.join(cells)}</tr>"


def side_table(side: Side, rows: list[str]) -> str:
    """Return one side's rows under its label."""
    return f"<table><caption>{name_html(side.label)}</caption>{''.join(rows)}</table>"


def _classes(pair: Status, is_final: bool) -> str:
    applies = {
        "gone": pair.is_gone,
        "to-come": pair.is_to_come,
        "final" if is_final else "held": pair.is_held,
        "waiting": pair.is_waiting,
        "direct": pair.rejection == DIRECT,
        "preemptive": pair.rejection == PREEMPTIVE,
        "posted": pair.is_posted,
        "coming": pair.coming is not None,
        "crossed": pair.crossed,
        "ignored": pair.ignored,
        "given-up": pair.given_up,
        "missed": pair.missed,
        "refused": pair.refused,
    }
    return " ".join(name for name in applies if applies[name])


def _run_name(result: Result) -> str:
    return name_html(policy_label(result.name))
