"""The message log."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, groupby
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from market.errors import MarketError, check_choice, check_whole, counted, quoted
from market.problem.files.disk import FilePath
from market.problem.files.spreadsheet import guard, write_csv
from market.problem.market import Market
from market.problem.side import Array, Name, opposite

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

PROPOSAL, DIRECT, PREEMPTIVE = KINDS = ("proposal", "direct_rejection", "preemptive_rejection")


class Message(NamedTuple):
    """One message to one person."""

    round: int
    kind: str
    sender: Name
    recipient: Name


@dataclass(frozen=True)
class Batch:
    """A round's messages of one kind, by position.

    With `sizes`, each sender made one multicast to the next `sizes[i]` recipients.
    """

    round: int
    kind: str
    senders: Array
    recipients: Array
    sizes: Array | None = None

    def sender_of_each(self) -> Array:
        """Return a sender for every recipient."""
        return self.senders if self.sizes is None else np.repeat(self.senders, self.sizes)

    def keeping(self, keep: Array) -> Batch:
        """Return the batch with only the messages where `keep` is true."""
        senders, sizes = self.sender_of_each()[keep], None
        if self.sizes is not None:
            senders, sizes = np.unique(senders, return_counts=True)
        return Batch(self.round, self.kind, senders, self.recipients[keep], sizes)


class MessageLog:
    """Every message of a run, in order. Multicasts are expanded only as you iterate."""

    def __init__(self, market: Market, propose: str, batches: Iterable[Batch]) -> None:
        self.market = market
        self.propose = propose
        self.batches = tuple(batches)

    def sending_side(self, kind: str) -> str:
        """Return "men" or "women": who sends this kind of message."""
        return self.propose if kind == PROPOSAL else opposite(self.propose)

    def __len__(self) -> int:
        return sum(len(batch.recipients) for batch in self.batches)

    def __iter__(self) -> Iterator[Message]:
        for batch in self.batches:
            senders, recipients = (
                s.names for s in self.market.sides(self.sending_side(batch.kind))
            )
            for sender, recipient in zip(
                batch.sender_of_each().tolist(), batch.recipients.tolist(), strict=True
            ):
                yield Message(batch.round, batch.kind, senders[sender], recipients[recipient])

    def __repr__(self) -> str:
        return f"<MessageLog of {counted(len(self), 'message')}>"

    def by_round(self) -> Iterator[tuple[int, MessageLog]]:
        """Yield each round's number with its own log."""
        for number, batches in groupby(self.batches, lambda batch: batch.round):
            yield number, MessageLog(self.market, self.propose, batches)

    @property
    def announcements(self) -> int:
        """How many multicasts there are: one for each woman and round with any pre-emption."""
        return sum(len(batch.senders) for batch in self.batches if batch.kind == PREEMPTIVE)

    def filter(
        self,
        *,
        round: int | Iterable[int] | None = None,
        kind: str | Sequence[str] | None = None,
        person: Name | None = None,
        man: Name | None = None,
        woman: Name | None = None,
    ) -> MessageLog:
        """Return the messages that meet every condition.

        `person` keeps what someone sent or received. Use `man` or `woman` where both sides have
        the name, and both for what passed between a pair.
        """
        batches: Iterable[Batch] = self.batches
        if round is not None:
            several = isinstance(round, Iterable) and not isinstance(round, str)
            given: Iterable[object] = round if several else [round]  # type: ignore[assignment]
            rounds = {check_whole(number, "A round") for number in given}
            batches = [batch for batch in batches if batch.round in rounds]
        if kind is not None:
            if not isinstance(kind, str | list | tuple | set):
                raise MarketError(f"Expected a kind of message or a list, not {quoted(kind)}.")
            kinds = [kind] if isinstance(kind, str) else kind
            kinds = [check_choice(each, KINDS, "The kind of message") for each in kinds]
            batches = [batch for batch in batches if batch.kind in kinds]
        if person is not None:
            batches = self._involving(batches, self.market.side_of(person), person)
        for side, name in (("men", man), ("women", woman)):
            if name is not None:
                batches = self._involving(batches, side, name)
        return MessageLog(self.market, self.propose, batches)

    def _involving(self, batches: Iterable[Batch], side: str, name: Name) -> list[Batch]:
        position = self.market.sides(side)[0].position(name)
        kept = []
        for batch in batches:
            sends = self.sending_side(batch.kind) == side
            keep = (batch.sender_of_each() if sends else batch.recipients) == position
            if keep.any():
                kept.append(batch.keeping(keep))
        return kept

    def to_frame(self) -> pd.DataFrame:
        """Return a DataFrame with the columns round, kind, sender and recipient."""
        import pandas as pd

        names = {
            side: np.array(list(self.market.sides(side)[0]), object) for side in ("men", "women")
        }
        sizes = [len(batch.recipients) for batch in self.batches]
        senders, recipients = [np.empty(0, object)], [np.empty(0, object)]
        for batch in self.batches:
            side = self.sending_side(batch.kind)
            senders.append(names[side][batch.sender_of_each()])
            recipients.append(names[opposite(side)][batch.recipients])
        columns = (
            np.repeat(np.array([batch.round for batch in self.batches], int), sizes),
            np.repeat(np.array([batch.kind for batch in self.batches], object), sizes),
            np.concatenate(senders),
            np.concatenate(recipients),
        )
        return pd.DataFrame(dict(zip(Message._fields, columns, strict=True)))

    def to_csv(self, path: FilePath, *, overwrite: bool = False) -> None:
        """Write a row for each message. A random market's seed gets a column."""
        seed = [] if self.market.seed is None else [self.market.seed]
        header = [*Message._fields, *["seed"] * len(seed)]
        rows = ([m.round, m.kind, guard(m.sender), guard(m.recipient), *seed] for m in self)
        write_csv(path, chain([header], rows), self.market, overwrite)

    def to_graph(self) -> nx.DiGraph:
        """Return a graph with nodes ("men", name) and ("women", name), and an edge a message.

        Edges carry `round` and `kind`. Nobody writes to the same person twice.
        """
        import networkx as nx

        graph = nx.DiGraph()
        graph.add_nodes_from((("men", name) for name in self.market.men), bipartite=0)
        graph.add_nodes_from((("women", name) for name in self.market.women), bipartite=1)
        for m in self:
            side = self.sending_side(m.kind)
            ends = (side, m.sender), (opposite(side), m.recipient)
            graph.add_edge(*ends, round=m.round, kind=m.kind)
        return graph
