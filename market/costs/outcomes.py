"""The outcomes that may have a price: counting them in a run, and finding them in rows."""

from __future__ import annotations

import hashlib
import weakref
from collections.abc import Container, Mapping, Sequence
from typing import Any

import numpy as np

from market.errors import MarketError, joined
from market.problem.matching import Matching
from market.problem.side import SIDES
from market.simulation.wages.result import WageResult
from market.stability.blocking_counts import count_blocking_pairs

# Each price of an outcome, with the measure that it multiplies; and that measure in words.
OUTCOMES = {"unmatched": "unmatched", "blocking": "blocking_pairs"}
OUTCOME_LABELS = {"unmatched": "unmatched people", "blocking_pairs": "blocking pairs"}
HOW_TO_PRICE = (
    "put a price on outcomes: Costs(unmatched=..., blocking=...), or --unmatched-price and "
    "--blocking-price"
)

# The counts so far, by a market's id and then by ending. They are dropped when the market is.
_blocking_counts: dict[int, dict[bytes, int]] = {}


def count_outcome(run: Matching, measure: str) -> int:
    """Return a run's number of "unmatched" people, or of "blocking_pairs"."""
    if measure == "unmatched":
        return sum(len(run.unmatched_positions(side)) for side in SIDES)
    return blocking_pairs_of(run)


def blocking_pairs_of(run: Matching) -> int:
    """Return the number of blocking pairs. It is slow to find, so runs that end alike share it."""
    market_id = id(run.market)
    if market_id not in _blocking_counts:
        _blocking_counts[market_id] = {}
        weakref.finalize(run.market, _blocking_counts.pop, market_id, None)
    counts = _blocking_counts[market_id]
    ending = digest_of_ending(run)
    if ending not in counts:
        counts[ending] = count_blocking_pairs(run.market, run)
    return counts[ending]


def digest_of_ending(run: Matching) -> bytes:
    """Return a key that runs on one market share if they end alike."""
    pairs = run.positions.astype(np.int64)
    absent = np.concatenate(run.is_here).tobytes()
    digest = hashlib.sha256(pairs.tobytes() + absent)
    if isinstance(run, WageResult):  # its steps start from the other end if the other side proposes
        digest.update(run.gain_units.tobytes() + run.propose.encode())
    return digest.digest()


# Below, `rows` are a sweep's table, or one row of it.


def has_outcome(columns: Container[str], measure: str) -> bool:
    """Whether these columns give an outcome."""
    if measure in columns:
        return True
    return measure == "unmatched" and _has_each_sides_unmatched(columns)


def _has_each_sides_unmatched(columns: Container[str]) -> bool:
    return "unmatched_men" in columns and "unmatched_women" in columns


def recorded_outcome(rows: Mapping[str, Any], measure: str) -> Any:
    """Return an outcome's value in each row, or None unless every row has one."""
    import pandas as pd

    if not has_outcome(rows, measure):
        return None
    values = pd.to_numeric(rows.get(measure), errors="coerce")  # NaN for whatever is no number
    if measure == "unmatched" and _has_each_sides_unmatched(rows):
        men = pd.to_numeric(rows["unmatched_men"], errors="coerce")
        women = pd.to_numeric(rows["unmatched_women"], errors="coerce")
        if isinstance(values, pd.Series):
            values = values.fillna(men + women)
        elif pd.isna(values):
            values = men + women
    if np.any(pd.isna(values)):
        return None
    return values


def recorded_outcomes(rows: Mapping[str, Any], measures: Sequence[str]) -> dict[str, Any]:
    """Return each of these outcomes by name. Refuse rows that lack one, and say how to add it."""
    outcomes = {measure: recorded_outcome(rows, measure) for measure in measures}
    lacking = [measure for measure, values in outcomes.items() if values is None]
    if not lacking:
        return outcomes
    whose = "Some of the rows" if has_outcome(rows, lacking[0]) else "The rows"
    raise MarketError(
        f"{whose} do not record {joined(lacking, last='or')}, which these prices need. A measure "
        "cannot be added to rows that exist, so run the sweep again, and if you save it, use a "
        f"new file. In Python, add measures={list(measures)}. With `market sweep`, add "
        f"--measure {','.join(measures)}."
    )
