"""Cutoffs for a woman who does not rank the men as the market says, since her `rank` is her own.

The post finds the men below a cutoff on the market's list. Hers must be found one by one.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from market.errors import check_whole
from market.problem.side import Name

if TYPE_CHECKING:
    from market.simulation.agents import Woman


def cutoff(woman: Woman) -> int:
    """Return how many men on her list are no worse than the worst whom she holds."""
    worst_rank = max(map(woman.rank, woman.held))
    return sum(woman.rank(man) <= worst_rank for man in woman.preferences)


def men_below(woman: Woman, keep: int) -> list[Name]:
    """Return the men on her list outside her best `keep`, and the others whom she would refuse."""
    keep = check_whole(keep, "A cutoff")
    best_first = sorted(woman.preferences, key=woman.rank)
    listed = set(best_first)
    unlisted = [man.name for man in woman.model.proposers if man.name not in listed]
    return best_first[keep:] + [man for man in unlisted if not woman.accepts(man)]
