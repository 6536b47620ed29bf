"""A log as a DataFrame, a CSV file or a graph."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from market.disk import FilePath, guard, write_csv
from market.problem.side import Array, opposite
from market.simulation.records import backlog
from market.simulation.records.history import NOT_YET
from market.simulation.records.messages import PROPOSAL, Message, WageMessage, end_to_end
from market.simulation.records.replay import Letter, fates

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

    from market.simulation.records.log import MessageLog

_BLANK = -1  # in a column of rounds


def as_frame(log: MessageLog) -> pd.DataFrame:
    """Return a row for each message."""
    import pandas as pd

    names = {
        "men": np.array(list(log.market.men), object),
        "women": np.array(list(log.market.women), object),
    }
    senders = []
    recipients = []
    for batch in log.batches:
        side = log.sending_side(batch.kind)
        senders.append(names[side][batch.sender_of_each()])
        recipients.append(names[opposite(side)][batch.recipients])

    size_of_batch = [len(batch.recipients) for batch in log.batches]
    round_of_batch = np.array([batch.round for batch in log.batches], int)
    kind_of_batch = np.array([batch.kind for batch in log.batches], object)
    table = pd.DataFrame(
        {
            "round": np.repeat(round_of_batch, size_of_batch),
            "kind": np.repeat(kind_of_batch, size_of_batch),
            "sender": end_to_end(senders, object),
            "recipient": end_to_end(recipients, object),
        }
    )
    if log.market.has_wages:
        table["wage"] = end_to_end([log.wages_of(batch) for batch in log.batches])
    for name, rounds in _timing_columns(log).items():
        table[name] = pd.arrays.IntegerArray(rounds, mask=rounds == _BLANK)
    return table


def save_as_csv(log: MessageLog, path: FilePath, overwrite: bool) -> None:
    """Write a row for each message, without holding them all in memory."""
    is_ascii = all(str(name).isascii() for side in log.market.sides() for name in side)
    write_csv(path, _csv_rows(log), is_ascii, overwrite)


def _csv_rows(log: MessageLog) -> Iterator[list[object]]:
    seeds = {}
    if log.market.seed is not None:
        seeds["seed"] = log.market.seed
    if log.history.run_seed is not None:
        seeds["run_seed"] = log.history.run_seed
    timing = _timing_columns(log)

    fields = WageMessage._fields if log.market.has_wages else Message._fields
    yield [*fields, *timing, *seeds]
    for index, message in enumerate(log):
        row: list[object] = [message.round, message.kind]
        row += [guard(message.sender), guard(message.recipient)]
        if isinstance(message, WageMessage):
            row.append(message.wage)
        for column in timing.values():
            number = column[index]
            row.append(None if number == _BLANK else number)
        row += seeds.values()
        yield row


def _timing_columns(log: MessageLog) -> dict[str, Array]:
    """Return the columns for a slow post, queues, warnings and so on, if the run has them."""
    history = log.history
    columns = {}
    is_slow = history.conditions.delay > 0
    if is_slow:
        columns["arrived"] = _arrivals(log)
    if is_slow or history.conditions.attention is not None or backlog.unanswered(log).any():
        columns["answered"] = _column_for_proposals(log, lambda proposal: proposal.answered)
    if history.conditions.heed < 1:
        columns["warned"] = _column_for_proposals(log, _round_of_ignored_warning)
    if is_slow:
        columns["crossed"] = _column_for_proposals(log, _round_of_crossed_warning)
    if any(history.leavers) or "leave" in history.conditions.changed:
        columns["lapsed"] = _column_for_proposals(log, lambda proposal: proposal.lapsed)
    if history.closed:
        columns["closed_after"] = np.full(len(log), history.rounds)
    return columns


def _arrivals(log: MessageLog) -> Array:
    """Return the round in which each message arrived, or a blank."""
    return _with_blanks([log.history.arrived(batch) for batch in log.batches])


def _column_for_proposals(log: MessageLog, round_of: Callable[[Letter], int]) -> Array:
    """Return a round beside each proposal that has one, and a blank beside every other message."""
    men, women = (side.names for side in log.market.sides(log.propose))
    parts = []
    for batch in log.batches:
        if batch.kind == PROPOSAL:
            proposals = fates(log)[batch.round]
            rounds = [round_of(proposals[men[man], women[woman]]) for man, woman in batch.couples()]
            parts.append(np.array(rounds, int))
        else:
            parts.append(np.full(len(batch.recipients), NOT_YET))
    return _with_blanks(parts)


def _round_of_ignored_warning(proposal: Letter) -> int:
    return proposal.warning.sent if proposal.warning and proposal.ignores else NOT_YET


def _round_of_crossed_warning(proposal: Letter) -> int:
    return proposal.warning.sent if proposal.warning and proposal.crosses else NOT_YET


def _with_blanks(parts: list[Array]) -> Array:
    rounds = end_to_end(parts)
    return np.where(rounds == NOT_YET, _BLANK, rounds)


def as_graph(log: MessageLog) -> nx.DiGraph:
    """Return a node for each person, and an edge for each message."""
    import networkx as nx

    has_repeats = log.market.has_wages or log.history.warnings_of_askers
    graph = nx.MultiDiGraph() if has_repeats else nx.DiGraph()
    graph.add_nodes_from([("men", name) for name in log.market.men], bipartite=0)
    graph.add_nodes_from([("women", name) for name in log.market.women], bipartite=1)
    arrivals = _arrivals(log) if log.history.conditions.delay > 0 else None
    for index, message in enumerate(log):
        details: dict[str, object] = {"round": message.round, "kind": message.kind}
        if isinstance(message, WageMessage):
            details["wage"] = message.wage
        if arrivals is not None and arrivals[index] != _BLANK:
            details["arrived"] = int(arrivals[index])
        side = log.sending_side(message.kind)
        sender = (side, message.sender)
        recipient = (opposite(side), message.recipient)
        graph.add_edge(sender, recipient, **details)
    return graph
