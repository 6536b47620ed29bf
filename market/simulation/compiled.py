"""The compiled engine: the agents' numbers, faster, with no log."""

from collections.abc import Mapping

import numpy as np

from market.problem.market import Market
from market.problem.side import Array, Side, index_type
from market.simulation import kernel
from market.simulation.conditions import Conditions
from market.simulation.counts import Counts
from market.simulation.policies import (
    PolicySpec,
    as_policy,
    assign_policies,
    policy_name,
    share_of,
)
from market.simulation.result import Result, make_result


def run_compiled(
    market: Market, policy: PolicySpec, propose: str, conditions: Conditions
) -> Result:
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
    deadline = len(men.entries)  # every round uses up an entry, so this cuts no run short
    if conditions.deadline is not None:
        deadline = min(deadline, conditions.deadline)
    counts, held, finished = kernel.play(his, hers, spared, ranks, listers, complete, deadline)
    name = policy_name(policy)
    return make_result(market, name, propose, Counts(*counts), held, finished, conditions)


def _spared(spec: PolicySpec, women: Side) -> Array:
    """Return how many at the top of her list each woman never pre-empts."""
    policies = assign_policies(spec, women) if isinstance(spec, Mapping) else [as_policy(spec)]
    share, lengths = np.array([share_of(policy) for policy in policies], float), women.lengths
    # rint, like Python's round, sends halves to the even neighbour.
    return np.where(share > 0, lengths - np.rint(share * lengths).astype(np.int64), kernel.NEVER)
