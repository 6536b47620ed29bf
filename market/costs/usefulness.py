"""How the chance that a pre-emptive rejection is useful depends on whom it goes to."""

import numpy as np
import pandas as pd

from market.problem.market import Market
from market.problem.side import Array, Name
from market.progress import progress_bar
from market.simulation.agents import Woman
from market.simulation.policies import ADA, Cutoff
from market.simulation.records.events import PREEMPTIVE, end_to_end
from market.simulation.records.result import Result
from market.simulation.run import simulate
from market.stability.blocking import reach

_BANDS = 20


class _NotingADA(ADA):
    """ADA that keeps each woman's cutoff in each round, which the log does not."""

    def __init__(self) -> None:
        self.cutoffs: dict[tuple[int, Name], int] = {}

    def preempt(self, woman: Woman) -> Cutoff:
        self.cutoffs[woman.round, woman.name] = woman.cutoff
        return super().preempt(woman)


@progress_bar("Counting useful rejections")
def usefulness(market: Market, propose: str = "men") -> pd.DataFrame:
    """Return how many of ADA's pre-emptive rejections were `sent`, and how many were `useful`.

    They are grouped by how far `below` her cutoff the man stood, as a share of her list, in bands
    of 0.05 named by their middles. Men whom she does not list count as its bottom.
    """
    policy = _NotingADA()
    run = simulate(market, policy, propose=propose)
    men, women = market.sides(propose)
    # These arrays, and those below, have an element for each pre-emptive rejection.
    man, woman, cutoff = _rejections(run, policy)

    her_rank = women.ranks(woman, man)
    her_length = np.maximum(women.lengths[woman], 1)
    is_listed = her_rank > 0
    gap = np.where(is_listed, (her_rank - cutoff - 1) / her_length, 1)
    band = np.minimum((gap * _BANDS).astype(int), _BANDS - 1)

    # A rejection is useful if he would have asked her under DA. There he asks everybody down to
    # his last partner, or to the end of his list if he has a place to spare.
    asks_down_to = reach(run, propose, weak=False)
    is_useful = men.ranks(man, woman) <= asks_down_to[man]
    return pd.DataFrame(
        {
            "below": (np.arange(_BANDS) + 0.5) / _BANDS,
            "sent": np.bincount(band, minlength=_BANDS),
            "useful": np.bincount(band[is_useful], minlength=_BANDS),
        }
    )


def _rejections(run: Result, policy: _NotingADA) -> tuple[Array, Array, Array]:
    """Return each pre-emptive rejection's man, its woman, and her cutoff at the time."""
    _, receivers = run.market.sides(run.propose)
    men = []
    women = []
    cutoffs = []
    for batch in run.log.filter(kind=PREEMPTIVE).batches:
        names = [receivers.names[sender] for sender in batch.senders.tolist()]
        cutoff_of_sender = np.array([policy.cutoffs[batch.round, name] for name in names], np.int32)
        men.append(batch.recipients)
        women.append(batch.sender_of_each())
        cutoffs.append(np.repeat(cutoff_of_sender, np.asarray(batch.sizes)))
    return end_to_end(men), end_to_end(women), end_to_end(cutoffs)
