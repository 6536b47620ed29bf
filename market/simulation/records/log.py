"""The message log: the letters of a run's record, for users to filter and save."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from market.disk import FilePath, guard, write_csv
from market.errors import MarketError, check_choice, check_whole, counted, quoted
from market.problem.market import Market
from market.problem.side import Array, Name, opposite
from market.problem.wage_market import WageMarket
from market.progress import progress_bar
from market.simulation.records import backlog
from market.simulation.records.counts import count_messages
from market.simulation.records.events import (
    FROM_PROPOSERS,
    KINDS,
    NOT_YET,
    PROPOSAL,
    Batch,
    History,
    Message,
    WageMessage,
    end_to_end,
)
from market.simulation.records.migration import migrated_log
from market.simulation.records.replay import Letter, fates

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd


_BLANK = -1  # in a column of rounds


class MessageLog:
    """Every message of a run, in order. A run on the agents has one as `result.log`.

    Iterating gives each `Message`, and `len` counts them. An announcement is stored once, and
    counts as a message for each man whom it told.

    Attributes
    ----------
    market : Market
    propose : str
        The side that proposed.

    Examples
    --------
    >>> from market import example, simulate
    >>> log = simulate(example(), "ada").log
    >>> len(log.filter(kind="proposal"))
    7
    """

    def __init__(
        self, market: Market, propose: str, batches: Iterable[Batch], history: History
    ) -> None:
        self.market = market
        self.propose = propose
        self.batches = tuple(batches)
        self.history = history

    def with_batches(self, batches: Iterable[Batch]) -> MessageLog:
        """Return a log of the same run, with only these `batches` of its messages."""
        return MessageLog(self.market, self.propose, batches, self.history)

    def sending_side(self, kind: str) -> str:
        """Return "men" or "women": who sends this `kind` of message."""
        return self.propose if kind in FROM_PROPOSERS else opposite(self.propose)

    def __len__(self) -> int:
        return sum(len(batch.recipients) for batch in self.batches)

    def __iter__(self) -> Iterator[Message | WageMessage]:
        for batch in self.batches:
            if batch.steps is None:
                yield from self._messages(batch)
            else:
                wages = self.wages_of(batch).tolist()
                for message, wage in zip(self._messages(batch), wages, strict=True):
                    yield WageMessage(*message, wage)

    def _messages(self, batch: Batch) -> Iterator[Message]:
        sending, receiving = self.market.sides(self.sending_side(batch.kind))
        senders = batch.sender_of_each().tolist()
        recipients = batch.recipients.tolist()
        for sender, recipient in zip(senders, recipients, strict=True):
            yield Message(
                batch.round, batch.kind, sending.names[sender], receiving.names[recipient]
            )

    def wages_of(self, batch: Batch) -> Array:
        """Return the wage on each message of a `batch`: the one offered, or the pair's next."""
        if batch.steps is None or not isinstance(self.market, WageMarket):
            raise MarketError("This market has no wages.")
        return self.market.wages_after(batch.steps, *batch.by_role(), self.propose)

    def __repr__(self) -> str:
        text = f"MessageLog of {counted(len(self), 'message')}"
        if self.history.closed:
            text += f"; closed after round {self.history.rounds:,}"
        return f"<{text}>"

    def __setstate__(self, saved: dict[str, Any]) -> None:
        vars(self).update(migrated_log(saved))  # it may be from an earlier release's pickle

    def by_round(self) -> Iterator[tuple[int, MessageLog]]:
        """Yield the number of each round that has messages, with its own log."""
        for number, batches in groupby(self.batches, key=lambda batch: batch.round):
            yield number, self.with_batches(batches)

    @property
    def announcements(self) -> int:
        """How many announcements there are: one for each woman and round with any pre-emption."""
        return count_messages(self.batches).announcements

    def filter(
        self,
        *,
        round: int | Iterable[int] | None = None,
        kind: str | Sequence[str] | None = None,
        person: Name | None = None,
        man: Name | None = None,
        woman: Name | None = None,
    ) -> MessageLog:
        """Return the messages that meet every condition given.

        Parameters
        ----------
        round : int or list of int, optional
            When they were sent.
        kind : str or list of str, optional
            "proposal", "direct_rejection", "preemptive_rejection", "recall" or "refusal".
        person : str or int, optional
            Who sent or received them.
        man, woman : str or int, optional
            The same, where both sides have the name. Give both for what passed between a pair.

        Returns
        -------
        MessageLog

        Raises
        ------
        MarketError
            If a round is not a whole number, or a kind or a name is unknown.
        """
        batches = list(self.batches)
        if round is not None:
            rounds = _check_rounds(round)
            batches = [batch for batch in batches if batch.round in rounds]
        if kind is not None:
            kinds = _check_kinds(kind)
            batches = [batch for batch in batches if batch.kind in kinds]
        if person is not None:
            batches = self._involving(batches, self.market.side_of(person), person)
        if man is not None:
            batches = self._involving(batches, "men", man)
        if woman is not None:
            batches = self._involving(batches, "women", woman)
        return self.with_batches(batches)

    def _involving(self, batches: list[Batch], side: str, name: Name) -> list[Batch]:
        people, _ = self.market.sides(side)
        position = people.position(name)
        kept = []
        for batch in batches:
            if self.sending_side(batch.kind) == side:
                is_theirs = batch.sender_of_each() == position
            else:
                is_theirs = batch.recipients == position
            if is_theirs.any():
                kept.append(batch.keeping(is_theirs))
        return kept

    @progress_bar("Listing the messages")
    def to_frame(self) -> pd.DataFrame:
        """Return a DataFrame with the columns round, kind, sender and recipient.

        `round` is when a message was sent. Where they apply, other columns give the round in which
        it `arrived`, and in which a proposal was `answered`; the round of a pre-emptive rejection
        that it ignored (`warned`) or `crossed` in the post; the round before which it `lapsed`
        because somebody left; and the deadline (`closed_after`). With wages, `wage` is the one
        offered or, beside a rejection, the pair's next.
        """
        return _as_frame(self)

    @progress_bar("Writing the messages")
    def to_csv(self, path: FilePath, *, overwrite: bool = False) -> None:
        """Write the columns of `to_frame`, and the seeds of a random market or run.

        Parameters
        ----------
        path : str or Path
            The file to write.
        overwrite : bool, default False
            Whether to replace a file that exists.

        Raises
        ------
        MarketError
            If the file exists and may not be replaced, or cannot be written.
        """
        is_ascii = all(str(name).isascii() for side in self.market.sides() for name in side)
        write_csv(path, _csv_rows(self), is_ascii, overwrite)

    @progress_bar("Building the graph")
    def to_graph(self) -> nx.DiGraph:
        """Return a graph with nodes ("men", name) and ("women", name), and an edge a message.

        Edges carry `round` and `kind`, and with a slow post `arrived`. A man who ignores a warning,
        or whose proposal crosses one, is rejected twice, so a run with either gives a MultiDiGraph.
        So does a run with `recall`, and one with wages, whose edges carry the `wage`.
        """
        return _as_graph(self)


def _check_rounds(given: int | Iterable[int]) -> set[int]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        return {check_whole(number, "A round") for number in given}
    return {check_whole(given, "A round")}


def _check_kinds(given: object) -> list[str]:
    if isinstance(given, str):
        given = [given]
    if not isinstance(given, list | tuple | set):
        raise MarketError(f"Expected a kind of message or a list, not {quoted(given)}.")
    return [check_choice(kind, KINDS, "The kind of message") for kind in given]


# A log as a table or a graph


def _as_frame(log: MessageLog) -> pd.DataFrame:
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


def _csv_rows(log: MessageLog) -> Iterator[list[object]]:
    """Yield the rows one by one, since a log may have millions."""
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


def _as_graph(log: MessageLog) -> nx.DiGraph:
    import networkx as nx

    history = log.history
    has_repeats = log.market.has_wages or history.conditions.recall or history.warnings_of_askers
    graph = nx.MultiDiGraph() if has_repeats else nx.DiGraph()
    graph.add_nodes_from([("men", name) for name in log.market.men], bipartite=0)
    graph.add_nodes_from([("women", name) for name in log.market.women], bipartite=1)
    arrivals = _arrivals(log) if history.conditions.delay > 0 else None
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
