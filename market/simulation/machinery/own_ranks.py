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
    """Return how many of her candidates still have a chance."""
    if len(woman.held) < woman.capacity:
        return len(_candidates(woman))
    if not woman.held:
        return 0
    worst_rank = max(map(woman.rank, woman.held))
    return sum(woman.rank(man) <= worst_rank for man in _candidates(woman))


def men_below(woman: Woman, keep: int) -> list[Name]:
    """Return all the men outside her best `keep`."""
    keep = check_whole(keep, "A cutoff")
    best_first = sorted(_candidates(woman), key=woman.rank) if keep > 0 else []
    spared = set(best_first[:keep])
    return [man.name for man in woman.model.proposers if man.name not in spared]


def _candidates(woman: Woman) -> list[Name]:
    """Return the men on her list, and any others whom she accepts."""
    listed = list(woman.preferences)
    on_her_list = set(listed)
    others = [man.name for man in woman.model.proposers if man.name not in on_her_list]
    return listed + [man for man in others if woman.accepts(man)]
