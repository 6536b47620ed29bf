"""The compiled engine: the agents' numbers, faster, with no log."""

from collections.abc import Mapping

import numpy as np

from market.errors import MarketError
from market.problem.market import Market
from market.problem.side import Array, Side, index_type
from market.simulation import kernel
from market.simulation.counts import Counts
from market.simulation.policies import (
    PolicySpec,
    as_policy,
    assign_policies,
    policy_name,
    share_of,
)
from market.simulation.result import Result, make_result


def run_compiled(market: Market, policy: PolicySpec, propose: str) -> Result:
    """Run a market under built-in policies."""
    men, women = market.sides(propose)
    spared = _spared(policy, women)
    his, hers = ((side.offsets, side.entries, side.capacities) for side in (men, women))
    ranks = np.empty(len(men.entries), index_type(len(men)))
    complete = men.complete and women.complete
    if complete:
        kernel.fill_table(hers, ranks)
        listers = np.empty(0, np.int32)
    else:
        listers = kernel.fill_entries(his, hers, ranks)
    counts, held = kernel.play(his, hers, spared, ranks, listers, complete)
    return make_result(market, policy_name(policy), propose, Counts(*counts), held)


def _spared(spec: PolicySpec, women: Side) -> Array:
    """Return how many at the top of her list each woman never pre-empts."""
    policies = assign_policies(spec, women) if isinstance(spec, Mapping) else [as_policy(spec)]
    shares = [share_of(policy) for policy in policies]
    if None in shares:
        raise MarketError(
            f"The compiled engine runs only DA, ADA and Partial, not "
            f'{type(policies[shares.index(None)]).__name__}. Run it with engine="agents".'
        )
    share, lengths = np.array(shares, float), women.lengths
    # rint, like Python's round, sends halves to the even neighbour.
    return np.where(share > 0, lengths - np.rint(share * lengths).astype(np.int64), kernel.NEVER)
