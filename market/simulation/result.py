"""What a run gives back, from either engine."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from html import escape

import numpy as np

from market.columns import align
from market.errors import MarketError, joined
from market.problem.market import Market
from market.problem.matching import Matching
from market.problem.side import SIDES, Array, Pair
from market.simulation.counts import COUNT_LABELS, COUNTS, Counts
from market.simulation.log import MessageLog
from market.simulation.policies import policy_label

SHOWN_PAIRS = 30


@dataclass(frozen=True, eq=False, repr=False)
class Result(Matching):
    """A matching, with what it took to find. `met_rounds` runs parallel to `pairs`."""

    met_rounds: Array
    policy: str
    propose: str
    policy_seed: int | None
    rounds: int
    idle_rounds: int
    proposals: int
    direct_rejections: int
    preemptive_rejections: int
    announcements: int
    _log: MessageLog | None

    @property
    def engine(self) -> str:
        """Which engine ran: "agents" or "compiled"."""
        return "compiled" if self._log is None else "agents"

    @property
    def log(self) -> MessageLog:
        """Every message of the run."""
        if self._log is None:
            raise MarketError('The compiled engine keeps no log. Run with engine="agents".')
        return self._log

    @property
    def counts(self) -> dict[str, int]:
        """The six counts by name."""
        return {name: getattr(self, name) for name in COUNTS}

    @cached_property
    def met(self) -> dict[Pair, int]:
        """The round in which each final pair met."""
        return dict(zip(self.pairs, self.met_rounds.tolist(), strict=True))

    @property
    def final_pairs_by_round(self) -> list[float]:
        """The share of final pairs that had met by the end of round 1, 2, ... (1 if none)."""
        if not len(self.met_rounds):
            return [1.0] * self.rounds
        met = np.bincount(self.met_rounds, minlength=self.rounds + 1)[1:]
        return list((np.cumsum(met) / len(self.met_rounds)).tolist())

    @property
    def setting(self) -> str:
        """Who proposed, on which engine, in which market."""
        proposers = self.market.sides(self.propose)[0].label
        return f"with {proposers} proposing, on the {self.engine} engine ({self.market})"

    def text(self, most: int = SHOWN_PAIRS) -> str:
        """Return the result as plain text, with at most this many pairs."""
        men, women = self.market.men, self.market.women
        table: list[list[object]] = [
            [
                men.label,
                women.label,
                f"rank by {men.label}",
                f"rank by {women.label}",
                "met in round",
            ]
        ]
        shown = Matching(self.market, self.positions[:most])
        for met, row in zip(self.met_rounds[:most].tolist(), shown.rows(), strict=False):
            table.append([*("unlisted" if cell is None else cell for cell in row), met])
        lines = [f"{policy_label(self.policy)} {self.setting}", ""]
        lines += align(table, left=2) if len(self.positions) else ["Nobody is matched."]
        if len(self.positions) > most:
            lines.append(f"... and {len(self.positions) - most:,} more pairs")
        for key, side in zip(SIDES, self.market.sides(), strict=True):
            if alone := self.unmatched[key]:
                lines.append(f"Unmatched {side.label}: {joined(alone, most)}")
        counts = [[COUNT_LABELS[name], f"{value:,}"] for name, value in self.counts.items()]
        return "\n".join([*lines, "", *align([["pairs", f"{len(self.positions):,}"], *counts])])

    def __repr__(self) -> str:
        return self.text()

    def _repr_html_(self) -> str:
        return f"<pre>{escape(self.text())}</pre>"


def make_result(
    market: Market,
    policy: str,
    propose: str,
    counts: Counts,
    held: Array,
    log: MessageLog | None = None,
    policy_seed: int | None = None,
) -> Result:
    """Return a result from an engine's (proposer, receiver, round met) rows."""
    if propose == "women":
        held = held[:, [1, 0, 2]]
    held = held[np.argsort(held[:, 0] << 32 | held[:, 1])]
    held.flags.writeable = False
    return Result(market, held[:, :2], held[:, 2], policy, propose, policy_seed, *counts, log)
