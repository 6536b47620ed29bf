"""Judging one matching: is it stable, or is it a mechanism's outcome?"""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from market.coursework.answers.read import read_matching
from market.coursework.roll import files_in, sort_out
from market.errors import MarketError, counted, joined, plain
from market.mechanisms.assign import LABELS
from market.mechanisms.efficiency import Move, improving_trade
from market.mechanisms.least_rank import LEAST_RANK, score
from market.mechanisms.owners import (
    blocking_coalition,
    has_one_core_outcome,
    is_individually_rational,
)
from market.mechanisms.picking_orders import order_text, picking_order
from market.presentation.text.reasons import (
    blocking_reason,
    coalition_reason,
    differences,
    staying_out_reasons,
    trade_reason,
    unacceptable_reason,
)
from market.problem.market import Market
from market.problem.matching import Matching
from market.progress import to_nobody, to_stderr
from market.stability.blocking import blocking_pairs, is_stable, unacceptable_pairs


@dataclass
class Verdict:
    """What was found of one answer."""

    passed: bool
    word: str  # for a folder's table, such as "stable", "not stable", "correct" or "wrong"
    headline: str
    findings: dict[str, Any]  # what --json prints
    faults: list[str] = field(default_factory=list)  # a sentence for each
    footnotes: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        lines = [self.headline]
        for fault in self.faults:
            lines.append(f"  {fault}")
        return "\n".join(lines + self.footnotes)


class Marker:
    """Judges answers: by stability or, if `expect` names a mechanism, against its outcome.

    Houses have no tastes, so there individual rationality and efficiency stand in for stability.

    `load` reads the market that `markets` names. If that is a folder, it reads each file there as
    it is needed, and an answer is judged in the market that it is named after. `ties_stand` says
    that tied people count as equal, and not as their ties were broken.
    """

    def __init__(
        self,
        markets: str | None,
        load: Callable[[str | None], Market],
        expect: str | None,
        run_mechanism: Callable[[Market, str], Matching],
        ties_stand: bool,
        encoding: str | None,
    ) -> None:
        self._load = load
        self._expect = expect
        self._run_mechanism = run_mechanism
        self._ties_stand = ties_stand
        self._encoding = encoding

        self._market_files: dict[str, list[Path]] = {}  # by their stems
        self._shared_market: Market | None = None
        self._expected: Matching | None = None  # in the last market that was judged
        if markets and os.path.isdir(markets):
            for path in files_in(Path(markets)):
                self._market_files.setdefault(path.stem, []).append(path)
            if not self._market_files:
                raise MarketError(f"There are no markets in {plain(markets)}.")
        else:
            self._shared_market = load(markets)

    @property
    def stems(self) -> list[str]:
        """The names of the folder's markets; none if one market is shared."""
        return list(self._market_files)

    def judge(self, answer: Path, quiet: bool, stem: str | None = None) -> Verdict:
        """Return the verdict on the matching in a file. `quiet` drops the notes on the way.

        `stem` names its market in a folder of them, if that has been worked out already.
        """
        report = to_nobody if quiet else to_stderr
        market = self._shared_market or self._own_market(stem or self._stem_of(answer))
        matching = read_matching(market, answer, encoding=self._encoding, report=report)
        stability = _judge_stability(matching, self._ties_stand)
        trade = _add_efficiency(stability, matching, self._ties_stand)
        if self._expect is not None:
            expected = self._expected_in(market, self._expect)
            if self._expect == LEAST_RANK:
                return _judge_total_rank(matching, expected, stability)
            return _judge_against(matching, expected, self._expect, stability)
        verdict = stability
        if market.housing:
            verdict = _judge_houses(matching, trade, stability.findings)
        elif stability.passed and self._ties_stand and not is_stable(market, matching):
            report("Tied people were treated as equal. To judge by broken ties, add --ties RULE.")
        verdict.footnotes += _order_notes(market, verdict.findings)
        return verdict

    def _expected_in(self, market: Market, mechanism: str) -> Matching:
        """Run the mechanism once for a whole class that shares a market."""
        if self._expected is None or self._expected.market is not market:
            self._expected = self._run_mechanism(market, mechanism)
        return self._expected

    def _stem_of(self, answer: Path) -> str:
        for stem, files in sort_out(answer, self.stems).by_stem.items():
            if files:
                return stem
        raise MarketError(f"There is no single market called {plain(answer.stem)}.")

    def _own_market(self, stem: str) -> Market:
        path, *namesakes = self._market_files[stem]
        if namesakes:
            raise MarketError(f"There is no single market called {plain(stem)}.")
        return self._load(str(path))


def _add_efficiency(verdict: Verdict, matching: Matching, ties_stand: bool) -> list[Move]:
    """Add whether the men could do better, if each has one place. It does not decide a pass.

    Return the trade by which they could, with tied options counted as equal.
    """
    market = matching.market
    verdict.findings["individually_rational"] = is_individually_rational(market, matching)
    if (market.men.capacities > 1).any():
        verdict.findings |= dict.fromkeys(["efficient", "efficient_with_ties", "trade", "order"])
        return []
    trade_with_ties = improving_trade(market, matching, with_ties=True)
    trade = trade_with_ties
    if market.men.has_ties and not ties_stand:
        trade = improving_trade(market, matching)
    verdict.findings["efficient"] = not trade
    verdict.findings["efficient_with_ties"] = not trade_with_ties
    verdict.findings["trade"] = trade
    verdict.findings["order"] = picking_order(matching)
    if verdict.findings["unacceptable_pairs"]:  # it is no outcome to improve on
        return trade_with_ties
    whom = f"the {market.men.label}"
    if trade_with_ties:
        note = f"It is not efficient for {whom}: {trade_reason(trade_with_ties)}."
    else:
        note = f"It is efficient for {whom}: none can gain unless another loses."
    if trade and not trade_with_ties:
        note += " That counts tied options as equal."
    verdict.footnotes.append(note)
    return trade_with_ties


def _order_notes(market: Market, findings: dict[str, Any]) -> list[str]:
    """Return the picking order behind an efficient matching, or why it has none."""
    order = findings["order"]
    gives = f"dictatorship gives it in the order {order_text(order or [])}."
    if not market.men.has_ties:
        return [f"Serial {gives}"] if order else []
    seed = "" if market.seed is None else f" (seed {market.seed})"
    as_broken = f"With the ties as they were broken{seed}"
    if order:
        return [f"{as_broken}, serial {gives}"]
    if findings["efficient_with_ties"] and not findings["unacceptable_pairs"]:
        return [f"{as_broken}, no picking order gives it."]
    return []


def _judge_houses(matching: Matching, trade: list[Move], findings: dict[str, Any]) -> Verdict:
    """Return whether a matching of people to houses is individually rational and efficient."""
    losses = staying_out_reasons(matching)
    failings = []
    faults = []
    if losses:
        failings.append("not individually rational")
        faults += [f"{loss}." for loss in losses]
    if trade:
        failings.append("not efficient")
        faults.append(f"{trade_reason(trade)}.")

    footnotes = []
    if has_one_core_outcome(matching.market):
        coalition = blocking_coalition(matching)
        findings = findings | {"in_core": not coalition}
        if coalition:
            footnotes.append(f"It is not in the core: {coalition_reason(coalition)}.")
        else:
            footnotes.append("It is in the core.")
    headline = " and ".join(failings) or "individually rational and efficient"
    return Verdict(
        passed=not failings,
        word=failings[0] if failings else "efficient",
        headline=f"{headline.capitalize()}.",
        findings=findings,
        faults=faults,
        footnotes=footnotes,
    )


def _judge_stability(matching: Matching, ties_stand: bool) -> Verdict:
    """Return whether a matching is stable, with a reason for each pair that says otherwise."""
    blocking = {}
    for man, woman in blocking_pairs(matching.market, matching, weak=ties_stand):
        blocking[man, woman] = blocking_reason(matching, man, woman)
    unacceptable = {}
    for man, woman in unacceptable_pairs(matching.market, matching):
        unacceptable[man, woman] = unacceptable_reason(matching, man, woman)

    stable = not blocking and not unacceptable
    findings = {
        "stable": stable,
        "blocking_pairs": list(blocking),
        "unacceptable_pairs": list(unacceptable),
        "reasons": [*blocking.values(), *unacceptable.values()],
        "seed": matching.market.seed,
    }
    if stable:
        headline = "Stable: there is no blocking pair, and everybody's partner is on their list."
        return Verdict(passed=True, word="stable", headline=headline, findings=findings)

    counts = []
    if blocking:
        counts.append(counted(len(blocking), "blocking pair"))
    if unacceptable:
        counts.append(counted(len(unacceptable), "unacceptable pair"))
    headline = f"Not stable: {' and '.join(counts)}."
    faults = []
    for (man, woman), reason in blocking.items():
        faults.append(f"{plain(man)} and {plain(woman)} block: {reason}.")
    for (man, woman), reason in unacceptable.items():
        faults.append(f"{plain(man)} and {plain(woman)} cannot be a pair: {reason}.")
    return Verdict(
        passed=False, word="not stable", headline=headline, findings=findings, faults=faults
    )


def _judge_against(
    matching: Matching, expected: Matching, mechanism: str, stability: Verdict
) -> Verdict:
    """Return whether the matching is the `expected` one, which the mechanism gives."""
    label = LABELS[mechanism]
    faults = differences(matching, expected, label)
    correct = not faults
    findings = stability.findings | {
        "expect": mechanism,
        "correct": correct,
        "differences": faults,
        **expected.seeds,
    }
    if correct:
        headline = f"Correct: this is {label}'s outcome."
    else:
        men = matching.market.men.label
        headline = f"Not {label}'s outcome: it differs for {len(faults):,} of the {men}"
        is_stable_anyway = stability.passed and not matching.market.housing
        headline += ", although it is stable." if is_stable_anyway else "."
    return Verdict(
        passed=correct,
        word="correct" if correct else "wrong",
        headline=headline,
        findings=findings,
        faults=faults,
        footnotes=_seeds_notes(expected),
    )


def _shortfalls(matching: Matching, best: Matching) -> list[str]:
    """Return why a matching is not as good as one of least total rank. There may be many such."""
    unacceptable = unacceptable_pairs(matching.market, matching)
    if unacceptable:
        return [f"{unacceptable_reason(matching, *pair)}." for pair in unacceptable]
    found = score(matching)
    possible = score(best)
    if found.placed < possible.placed:
        return [f"It places {found.placed:,}, where {possible.placed:,} can be placed."]
    if found.total_rank > possible.total_rank:
        return [f"Its total rank is {found.total_rank:,}, and could be {possible.total_rank:,}."]
    return []


def _judge_total_rank(matching: Matching, best: Matching, stability: Verdict) -> Verdict:
    """Return whether the matching places as many as the `best`, at as low a total rank."""
    faults = _shortfalls(matching, best)
    findings = stability.findings | {
        "expect": LEAST_RANK,
        "correct": not faults,
        "differences": faults,
    }
    if faults:
        return Verdict(False, "wrong", "Not a matching of least total rank.", findings, faults)
    placed, total = score(best)
    headline = f"Correct: it places the most, {placed:,}, at the least total rank, {total:,}."
    return Verdict(True, "correct", headline, findings)


def _seeds_notes(outcome: Matching) -> list[str]:
    """Return "(With seed 0 and run seed 3.)", unless nothing was drawn."""
    if not outcome.seeds:
        return []
    seeds = [f"{name.replace('_', ' ')} {seed}" for name, seed in outcome.seeds.items()]
    return [f"(With {joined(seeds)}.)"]
