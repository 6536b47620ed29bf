"""What a run gives back, from either engine."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from market.display import Table, Text, as_html, as_text
from market.errors import MarketError
from market.problem.market import Market
from market.problem.matching import Matching
from market.problem.side import SIDES, Array, Name, Pair, pair_codes
from market.simulation.machinery.behaviours import Behaviours
from market.simulation.machinery.conditions import Conditions
from market.simulation.machinery.policy_names import assign_policies
from market.simulation.machinery.strategy_names import assign_strategies
from market.simulation.policies import Policy
from market.simulation.records import backlog, result_text
from market.simulation.records.counts import COUNTS, Counts
from market.simulation.records.history import Event
from market.simulation.records.log import MessageLog
from market.simulation.records.messages import DIRECT, PROPOSAL, Couple
from market.simulation.records.replay import replay
from market.simulation.strategies import Strategy

if TYPE_CHECKING:
    import pandas as pd

SHOWN_PAIRS = 30


class NoLogError(MarketError):
    """A log was asked of a run on the compiled engine."""


@dataclass(frozen=True, eq=False, repr=False)
class Result(Matching):
    """A matching, with what it took to find. `simulate` returns one.

    Attributes
    ----------
    rounds, idle_rounds : int
        The rounds played, and those of them with no new hold.
    proposals, direct_rejections, preemptive_rejections : int
        The messages of each kind. A pre-emptive rejection counts once for each man told.
    announcements : int
        The occasions on which a woman rejected anybody in advance.
    finished : bool
        False if the deadline cut the run short, or the model is still running.
    met_rounds : array
        The round in which each of the `pairs` met.
    policy : str
        The policy's name, or "mixed".
    strategy : str or None
        The strategy's name; None if every man asked in order.
    agents : str or None
        The names of any subclasses of `Man` and `Woman` that played.
    left : dict
        Under "men" and "women", those who left. Stability, `unmatched` and `ranks` are judged among
        the others, who are the people of the market `remaining`.
    name : str
        What text and plots call the run: its policy, unless `compare` was given a name.
    propose : str
        The side that proposed.
    conditions : Conditions
        The run options, such as `conditions.deadline`.
    policy_seed : int or None
        The seed that the agents' random numbers followed. The compiled engine has none.

    Examples
    --------
    >>> from market import example, simulate
    >>> result = simulate(example(), "ada")
    >>> result.rounds, result.proposals
    (2, 7)
    """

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
    finished: bool
    conditions: Conditions
    strategy: str | None
    name: str
    _behaviours: Behaviours | None = None
    agents: str | None = None

    @property
    def counts(self) -> dict[str, int]:
        """The six counts by name."""
        return {name: getattr(self, name) for name in COUNTS}

    @property
    def engine(self) -> str:
        """Which engine ran: "agents" or "compiled"."""
        return "compiled" if self._log is None else "agents"

    @property
    def log(self) -> MessageLog:
        """Every message of the run."""
        if self._log is None:
            raise NoLogError('The compiled engine keeps no log. Run with engine="agents".')
        return self._log

    @property
    def closed(self) -> bool:
        """Whether the deadline cut the run short."""
        return not self.finished and self.rounds == self.conditions.deadline

    @property
    def is_over(self) -> bool:
        """Whether the run has ended, by itself or at its deadline."""
        return self.finished or self.closed

    @cached_property
    def waiting(self) -> list[Pair]:
        """The (man, woman) pairs with a proposal still unanswered. At a deadline these lapse."""
        if self._log is None or self.finished or not backlog.unanswered(self._log)[-1:].any():
            return []  # no replay is needed to tell
        *_, state = replay(self._log.filter(kind=[PROPOSAL, DIRECT]))
        proposers, receivers = self.market.sides(self.propose)
        pairs = [letter.pair for letter in state.unanswered]
        return self._named((proposers.position(he), receivers.position(she)) for he, she in pairs)

    @cached_property
    def lapsed(self) -> list[Pair]:
        """The (man, woman) pairs whose hold or unanswered proposal lapsed when one of them left."""
        if self._log is None:
            return []
        rows = self._log.history.when(Event.HOLD_LAPSED, Event.PROPOSAL_LAPSED).tolist()
        return self._named((proposer, receiver) for _, proposer, receiver in rows)

    def _named(self, couples: Iterable[Couple]) -> list[Pair]:
        """Return the (man, woman) names of (proposer, receiver) positions, sorted."""
        if self.propose == "women":
            couples = [(man, woman) for woman, man in couples]
        men = self.market.men.names
        women = self.market.women.names
        return [(men[man], women[woman]) for man, woman in sorted(couples)]

    @cached_property
    def left_before(self) -> dict[str, dict[Name, int]]:
        """Under "men" and "women", each leaver with the round just before which they went."""
        of_proposers, of_receivers = ({}, {}) if self._log is None else self._log.history.leavers
        left_before = {}
        for key, side in zip(SIDES, self.market.sides(), strict=True):
            rounds = of_proposers if key == self.propose else of_receivers
            left_before[key] = {side.names[person]: number for person, number in rounds.items()}
        return left_before

    @cached_property
    def met(self) -> dict[Pair, int]:
        """The round in which each final pair met."""
        return dict(zip(self.pairs, self.met_rounds.tolist(), strict=True))

    @property
    def final_pairs_by_round(self) -> list[float]:
        """The share of final pairs that had met by the end of round 1, 2, ... (1 if none)."""
        pairs = len(self.met_rounds)
        if pairs == 0:
            return [1.0] * self.rounds
        met_in_round = np.bincount(self.met_rounds, minlength=self.rounds + 1)
        shares = np.cumsum(met_in_round[1:]) / pairs
        return list(shares.tolist())

    @cached_property
    def policies(self) -> dict[Name, Policy]:
        """The object that was each receiver's policy in this run."""
        _, receivers = self.market.sides(self.propose)
        objects = assign_policies(self._used().policy, receivers)
        return dict(zip(receivers, objects, strict=True))

    @cached_property
    def strategies(self) -> dict[Name, Strategy]:
        """The object that was each proposer's strategy in this run."""
        proposers, _ = self.market.sides(self.propose)
        objects = assign_strategies(self._used().strategy, proposers)
        return dict(zip(proposers, objects, strict=True))

    def _used(self) -> Behaviours:
        if self._behaviours is None:
            raise MarketError("This result was saved without its policies and strategies.")
        return self._behaviours

    @property
    def run_seed(self) -> int | None:
        """The seed, if the run's conditions, strategy or agent classes may have drawn on it."""
        return None if self._log is None else self._log.history.run_seed

    @property
    def seeds(self) -> dict[str, int]:
        """The market's `seed` and the `run_seed`, where there is one."""
        seeds = dict(super().seeds)
        if self.run_seed is not None:
            seeds["run_seed"] = self.run_seed
        return seeds

    @property
    def setting(self) -> str:
        """Who proposed, under what conditions, on which engine, in which market."""
        return result_text.setting(self)

    @property
    def circumstances(self) -> str:
        """The run options that are not at their defaults, and their seed; "" if there are none."""
        return result_text.circumstances(self)

    @property
    def ending(self) -> str:
        """A sentence on why the run stopped where it did."""
        return result_text.ending(self)

    def text(self, most: int = SHOWN_PAIRS) -> str:
        """Return the result as plain text, with no more pairs than `most`."""
        return Text(as_text(result_text.describe(self, most)))

    def table_of_pairs(self, most: int) -> Table:
        """Return the first pairs, no more than `most`, as `text` shows them."""
        return result_text.table_of_pairs(self, most)

    def totals(self) -> list[list[str]]:
        """Return the rows that `text` shows above the counts."""
        return [["pairs", f"{len(self.positions):,}"]]

    def to_frame(self) -> pd.DataFrame:
        """Return a matching's table, with the round in which each pair `met`."""
        import pandas as pd

        table = super().to_frame()
        after_the_ranks = 4
        table.insert(after_the_ranks, "met", pd.Series(self.met_rounds, dtype="Int64"))
        return table

    def __repr__(self) -> str:
        return str(self.text())

    def _repr_html_(self) -> str:
        return as_html(result_text.describe(self, SHOWN_PAIRS))


R = TypeVar("R", bound=Result)


def make_result(
    market: Market,
    policy: str,
    propose: str,
    counts: Counts,
    held: Array,
    finished: bool,
    conditions: Conditions,
    behaviours: Behaviours,
    *,
    kind: type[R],
    log: MessageLog | None = None,
    policy_seed: int | None = None,
    strategy: str | None = None,
    agents: str | None = None,
) -> R:
    """Return a result. `held` has a (proposer, receiver, round met) row for each pair."""
    # A matching's rows are (man, woman) whoever proposed, and in order.
    rows = held
    if propose == "women":
        rows = held[:, [1, 0, 2]]  # swap the first two columns
    order = np.argsort(pair_codes(rows[:, 0], rows[:, 1]))
    rows = rows.take(order, axis=0)
    rows.flags.writeable = False
    return kind(
        market,
        rows[:, :2],
        met_rounds=rows[:, 2],
        policy=policy,
        propose=propose,
        policy_seed=policy_seed,
        **counts._asdict(),
        _log=log,
        finished=finished,
        conditions=conditions,
        strategy=strategy,
        name=policy,
        _behaviours=behaviours,
        agents=agents,
    )
