"""What a run gives back, from either engine."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from market.display import Block, Table, Text, as_html, as_text
from market.errors import MarketError, counted, joined, plain
from market.problem.market import Market
from market.problem.matching import Matching
from market.problem.side import SIDES, Array, Name, Pair, pair_codes
from market.simulation.machinery.conditions import Conditions
from market.simulation.machinery.specs import (
    Behaviours,
    assign_policies,
    assign_strategies,
    policy_label,
)
from market.simulation.policies import Policy
from market.simulation.records import backlog
from market.simulation.records.counts import ALL_COUNTS, COUNT_LABELS, COUNTS, AnyCounts
from market.simulation.records.events import (
    DIRECT,
    NOBODY,
    PROPOSAL,
    RECALL,
    REFUSAL,
    Couple,
    Event,
    History,
    Rounds,
    end_to_end,
)
from market.simulation.records.log import MessageLog
from market.simulation.records.migration import migrated_result
from market.simulation.records.outline import Outline
from market.simulation.records.replay import replay
from market.simulation.strategies import Strategy

if TYPE_CHECKING:
    import pandas as pd


SHOWN_PAIRS = 30
_NO_ROUNDS: Rounds = ({}, {})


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
    recalls, refusals : int
        The calls from waiting lists, and the men's refusals. Without `recall` they are 0.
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
    arrived_before, due_before : dict
        Under "men" and "women", each latecomer who came, and each who has not, with their round.
        Those who have not are left out, as leavers are.
    name : str
        What text and plots call the run: its policy, unless `compare` was given a name.
    propose : str
        The side that proposed.
    conditions : Conditions
        The run options, such as `conditions.deadline`.
    policy_seed : int or None
        The seed that the agents' random numbers followed. A compiled run may have none.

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
    recalls: int = 0
    refusals: int = 0
    _outline: Outline | None = None
    _has_log_on_demand: bool = False  # whether `log` plays a compiled run again, on the agents

    @property
    def counts(self) -> dict[str, int]:
        """The six counts by name; with the option `recall`, also `recalls` and `refusals`."""
        names = ALL_COUNTS if self.conditions.recall else COUNTS
        return {name: getattr(self, name) for name in names}

    @property
    def engine(self) -> str:
        """Which engine ran: "agents" or "compiled"."""
        return "compiled" if self._log is None else "agents"

    @property
    def has_log(self) -> bool:
        """Whether `log` can be had."""
        return self._log is not None or self._has_log_on_demand

    @cached_property
    def log(self) -> MessageLog:
        """Every message of the run."""
        if self._log is not None:
            return self._log
        if not self.has_log:
            raise NoLogError('The compiled engine keeps no log. Run with engine="agents".')
        from market.simulation.run import simulate  # which itself needs this file

        policy = self._used().policy
        options = self.conditions.as_dict()
        return simulate(
            self.market, policy, propose=self.propose, seed=self.policy_seed, **options
        ).log

    @property
    def _history(self) -> History | None:
        """The record, which may have no letters. A run in lockstep that was compiled has none."""
        if self._log is not None:
            return self._log.history
        return None if self._outline is None else self._outline.history

    @property
    def rounds_waited(self) -> int:
        """How many rounds were played only because somebody was still to come or to leave."""
        return 0 if self._history is None else self._history.rounds_waited

    def entries_with(self, kind: str) -> Array:
        """Return a packed bit for each entry of the proposers' lists: whether this `kind` passed.

        It is "proposal" or "preemptive_rejection". On the compiled engine, this is known only if
        people came or went, and nobody was recalled.
        """
        if self._outline is not None:
            return self._outline.asked if kind == PROPOSAL else self._outline.warned
        proposers, _ = self.market.sides(self.propose)
        letters = [batch.by_role() for batch in self.log.batches if batch.kind == kind]
        men = end_to_end([men for men, _ in letters])
        women = end_to_end([women for _, women in letters])
        has_passed = np.full(proposers.size, False)
        has_passed[proposers.offsets[men] + proposers.ranks(men, women) - 1] = True
        return np.packbits(has_passed)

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
        if self._outline is not None:
            return self._named(self._outline.unanswered.tolist())
        if self._log is None or self.finished or not backlog.unanswered(self._log)[-1:].any():
            return []  # no replay is needed to tell
        *_, state = replay(self._log.filter(kind=[PROPOSAL, DIRECT, RECALL, REFUSAL]))
        proposers, receivers = self.market.sides(self.propose)
        pairs = [letter.pair for letter in state.unanswered]
        return self._named((proposers.position(he), receivers.position(she)) for he, she in pairs)

    @cached_property
    def lapsed(self) -> list[Pair]:
        """The (man, woman) pairs whose hold or unanswered proposal lapsed when one of them left."""
        if self._outline is not None:
            return self._named(self._outline.lapsed.tolist())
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
        return self._by_side(_NO_ROUNDS if self._history is None else self._history.leavers)

    @cached_property
    def arrived_before(self) -> dict[str, dict[Name, int]]:
        """Under "men" and "women", each latecomer with the round just before which they came."""
        return self._by_side(_NO_ROUNDS if self._history is None else self._history.arrivals)

    @cached_property
    def due_before(self) -> dict[str, dict[Name, int]]:
        """The same for those who have not come, with the round before which they were due."""
        latecomers = _NO_ROUNDS if self._history is None else self._history.latecomers
        due_before = self._by_side(latecomers)
        for side in SIDES:
            for name in [*self.arrived_before[side], *self.left_before[side]]:
                due_before[side].pop(name, None)
        return due_before

    @cached_property
    def is_here(self) -> tuple[Array, Array]:
        """For each man, and for each woman, whether they have come and have not left."""
        are_here = [np.full(len(side), True) for side in self.market.sides(self.propose)]
        if self._history is not None:
            for event, is_here in ((Event.DUE, False), (Event.ARRIVED, True), (Event.LEFT, False)):
                _, *people = self._history.when(event).T
                for of_side, positions in zip(are_here, people, strict=True):
                    of_side[positions[positions != NOBODY]] = is_here
        proposers, receivers = are_here
        return (proposers, receivers) if self.propose == "men" else (receivers, proposers)

    def _by_side(self, rounds: Rounds) -> dict[str, dict[Name, int]]:
        of_proposers, of_receivers = rounds
        by_side = {}
        for key, side in zip(SIDES, self.market.sides(), strict=True):
            theirs = of_proposers if key == self.propose else of_receivers
            by_side[key] = {side.names[person]: number for person, number in theirs.items()}
        return by_side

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
        return None if self._history is None else self._history.run_seed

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
        proposers, _ = self.market.sides(self.propose)
        parts = [f"with {proposers.label} proposing"]
        if self.circumstances:
            parts.append(self.circumstances)
        parts.append(f"on the {self.engine} engine ({self.market})")
        return ", ".join(parts)

    @property
    def circumstances(self) -> str:
        """The run options that are not at their defaults, and their seed; "" if there are none."""
        parts = []
        if self.conditions.changed:
            parts.append(str(self.conditions))
        if self.strategy is not None:
            parts.append(f"strategy {plain(self.strategy)}")
        if self.agents is not None:
            parts.append(f"agents {plain(self.agents)}")
        if self.run_seed is not None:
            parts.append(f"run seed {self.run_seed}")
        return ", ".join(parts)

    @property
    def ending(self) -> str:
        """A sentence on why the run stopped where it did."""
        rounds = counted(self.rounds, "round")
        if self.finished and self.conditions.recall:
            return f"No proposals or recalls are left to make after {rounds}."
        if self.finished:
            return f"No proposals are left to make after {rounds}."
        proposals = counted(len(self.waiting), "proposal")
        if self.closed:
            holds = "Seats were already final" if seats_are_final(self) else "Holds became final"
            text = f"The market closed unfinished after {rounds}. {holds}"
            if self.waiting:
                text += f", and {proposals} lapsed unanswered"
        else:
            holds = (
                "Seats given so far are final" if seats_are_final(self) else "Holds are tentative"
            )
            text = f"The run is not over after {rounds}. {holds}"
            if self.waiting:
                text += f", with {proposals} waiting"
        return text + "."

    def text(self, most: int = SHOWN_PAIRS) -> str:
        """Return the result as plain text, with no more pairs than `most`."""
        return Text(as_text(_describe(self, most)))

    def table_of_pairs(self, most: int) -> Table:
        """Return the first pairs, no more than `most`, as `text` shows them."""
        men = self.market.men.label
        women = self.market.women.label
        rows: list[list[object]] = [
            [men, women, f"rank by {men}", f"rank by {women}", "met in round"]
        ]
        if self.anybody_absent:
            shown: Matching = self  # its ranks skip those who are not here
        else:
            shown = Matching(self.market, self.positions[:most])  # quicker, in a large market
        rounds_met = self.met_rounds[:most].tolist()
        # A matching's rows go on to the unmatched, so the zip must stop with the rounds.
        for met, row in zip(rounds_met, shown.rows(), strict=False):
            cells = ["unlisted" if cell is None else cell for cell in row]
            rows.append([*cells, met])
        return Table(rows, left=2)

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

    def __setstate__(self, saved: dict[str, Any]) -> None:
        vars(self).update(migrated_result(saved))  # it may be from an earlier release's pickle

    def __repr__(self) -> str:
        return str(self.text())

    def _repr_html_(self) -> str:
        return as_html(_describe(self, SHOWN_PAIRS))


R = TypeVar("R", bound=Result)


def make_result(
    market: Market,
    policy: str,
    propose: str,
    counts: AnyCounts,
    held: Array,
    finished: bool,
    conditions: Conditions,
    behaviours: Behaviours,
    *,
    kind: type[R],
    log: MessageLog | None = None,
    outline: Outline | None = None,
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
        _outline=outline,
        finished=finished,
        conditions=conditions,
        strategy=strategy,
        name=policy,
        _behaviours=behaviours,
        agents=agents,
    )


def with_log_on_demand(result: Result) -> Result:
    """Let a compiled run give a log, by being played again."""
    return result if result.has_log else replace(result, _has_log_on_demand=True)


# How a result shows itself


def _describe(result: Result, most: int) -> list[Block]:
    """Return the setting, at most this many pairs, the unmatched, and the counts."""
    pairs = len(result.positions)
    blocks: list[Block] = [f"{policy_label(result.name)} {result.setting}", ""]
    if pairs:
        blocks.append(result.table_of_pairs(most))
    else:
        blocks.append("Nobody is matched.")
    if pairs > most:
        blocks.append(f"... and {pairs - most:,} more pairs")
    blocks += unmatched_lines(result, most)
    blocks += comings_and_goings(result, most)
    blocks += ["", _table_of_counts(result)]
    if not result.finished:
        blocks += ["", result.ending]
    return blocks


def unmatched_lines(matching: Matching, most: int) -> list[str]:
    """Return a line for each side that has anybody unmatched, with no more names than `most`."""
    lines = []
    for key, side in zip(SIDES, matching.market.sides(), strict=True):
        unmatched = matching.unmatched[key]
        if unmatched:
            lines.append(f"Unmatched {side.label}: {joined(unmatched, most)}")
    return lines


def comings_and_goings(result: Result, most: int) -> list[str]:
    """Return lines on who came late, never came or left, with no more names than `most` each."""
    lines = []
    groups = {
        "came late": result.arrived_before,
        "never came" if result.is_over else "are still to come": result.due_before,
        "left": result.left_before,
    }
    for deed, people in groups.items():
        for key, side in zip(SIDES, result.market.sides(), strict=True):
            if people[key]:
                lines.append(f"The {side.label} who {deed}: {joined(people[key], most)}")
    if result.anybody_absent:
        lines.append(f"Stability, the unmatched and ranks are judged among {result.who_counts}.")

    options = result.conditions.comings_and_goings
    if "leave" in options and not result.anybody_left:
        lines.append(_why_nobody_left(result))
    latecomers = [*result.arrived_before.values(), *result.due_before.values()]
    if "arrive" in options and not any(latecomers):
        lines.append("Nobody came late, since that share of so few people rounds to 0.")
    return lines


def _why_nobody_left(result: Result) -> str:
    if result.finished:
        return "Nobody left, since that share of so few people rounds to 0."
    return "Nobody had left by then."


def _table_of_counts(result: Result) -> Table:
    rows = result.totals()
    for name, value in result.counts.items():
        rows.append([COUNT_LABELS[name], f"{value:,}"])
    return Table(rows, header=False)


def seats_are_final(result: Result) -> bool:
    """Whether this run's receivers accept for good, so that "hold" is the wrong word."""
    return result.policy in ("boston", "adaptive-boston")
