"""How a result shows itself."""

from __future__ import annotations

from typing import TYPE_CHECKING

from market.display import Block, Table
from market.errors import counted, joined, plain
from market.problem.matching import Matching
from market.problem.side import SIDES
from market.simulation.machinery.policy_names import policy_label
from market.simulation.records.counts import COUNT_LABELS

if TYPE_CHECKING:
    from market.simulation.records.result import Result


def describe(result: Result, most: int) -> list[Block]:
    """Return the setting, at most this many pairs, the unmatched, and the counts."""
    pairs = len(result.positions)
    blocks: list[Block] = [f"{policy_label(result.name)} {result.setting}", ""]
    if pairs:
        blocks.append(result.table_of_pairs(most))
    else:
        blocks.append("Nobody is matched.")
    if pairs > most:
        blocks.append(f"... and {pairs - most:,} more pairs")
    for key, side in zip(SIDES, result.market.sides(), strict=True):
        unmatched = result.unmatched[key]
        if unmatched:
            blocks.append(f"Unmatched {side.label}: {joined(unmatched, most)}")
    for key, side in zip(SIDES, result.market.sides(), strict=True):
        if result.left[key]:
            blocks.append(f"The {side.label} who left: {joined(result.left[key], most)}")
    if result.anybody_left:
        blocks.append("Stability, the unmatched and ranks are judged among those who stay.")
    elif "leave" in result.conditions.changed:
        blocks.append(_why_nobody_left(result))
    blocks += ["", _table_of_counts(result)]
    if not result.finished:
        blocks += ["", result.ending]
    return blocks


def _why_nobody_left(result: Result) -> str:
    if result.finished:
        return "Nobody left, since that share of so few people rounds to 0."
    return "Nobody had left by then."


def table_of_pairs(result: Result, most: int) -> Table:
    """Return the first pairs, with their ranks and the rounds in which they met."""
    men = result.market.men.label
    women = result.market.women.label
    rows: list[list[object]] = [[men, women, f"rank by {men}", f"rank by {women}", "met in round"]]
    if result.anybody_left:
        shown: Matching = result  # its ranks skip the leavers
    else:
        shown = Matching(result.market, result.positions[:most])  # quicker, in a large market
    rounds_met = result.met_rounds[:most].tolist()
    # A matching's rows go on to the unmatched, so the zip must stop with the rounds.
    for met, row in zip(rounds_met, shown.rows(), strict=False):
        cells = ["unlisted" if cell is None else cell for cell in row]
        rows.append([*cells, met])
    return Table(rows, left=2)


def _table_of_counts(result: Result) -> Table:
    rows = result.totals()
    for name, value in result.counts.items():
        rows.append([COUNT_LABELS[name], f"{value:,}"])
    return Table(rows, header=False)


def setting(result: Result) -> str:
    """Return "with men proposing, deadline 3, on the agents engine (men: 5, women: 5)"."""
    proposers, _ = result.market.sides(result.propose)
    parts = [f"with {proposers.label} proposing"]
    if result.circumstances:
        parts.append(result.circumstances)
    parts.append(f"on the {result.engine} engine ({result.market})")
    return ", ".join(parts)


def circumstances(result: Result) -> str:
    """Return "pace 0.5, run seed 1", or "" for a run with nothing to remark on."""
    parts = []
    if result.conditions.changed:
        parts.append(str(result.conditions))
    if result.strategy is not None:
        parts.append(f"strategy {plain(result.strategy)}")
    if result.agents is not None:
        parts.append(f"agents {plain(result.agents)}")
    if result.run_seed is not None:
        parts.append(f"run seed {result.run_seed}")
    return ", ".join(parts)


def seats_are_final(result: Result) -> bool:
    """Whether this run's receivers accept for good, so that "hold" is the wrong word."""
    return result.policy in ("boston", "adaptive-boston")


def ending(result: Result) -> str:
    """Return a sentence or two on why the run stopped where it did."""
    rounds = counted(result.rounds, "round")
    if result.finished:
        return f"No proposals are left to make after {rounds}."
    proposals = counted(len(result.waiting), "proposal")
    if result.closed:
        holds = "Seats were already final" if seats_are_final(result) else "Holds became final"
        text = f"The market closed unfinished after {rounds}. {holds}"
        if result.waiting:
            text += f", and {proposals} lapsed unanswered"
    else:
        holds = "Seats given so far are final" if seats_are_final(result) else "Holds are tentative"
        text = f"The run is not over after {rounds}. {holds}"
        if result.waiting:
            text += f", with {proposals} waiting"
    return text + "."
