"""Running a market to its end, on either engine."""

from collections.abc import Mapping

from market.errors import check_choice
from market.problem.market import Market, check_market
from market.simulation.policies import PolicySpec, as_policy, share_of
from market.simulation.result import Result

ENGINES = ("agents", "compiled", "auto")
_MOST_FOR_AGENTS = 100_000  # list entries; up to here the agents finish before numba has loaded


def simulate(
    market: Market,
    policy: PolicySpec = "da",
    *,
    propose: str = "men",
    engine: str = "agents",
    seed: int = 0,
) -> Result:
    """Run a market under "da", "ada", a policy, or {receiver: policy} (the others use DA).

    `engine` is "agents" (keeps the log), "compiled" (fast), or "auto" to choose by size. `seed`
    matters only to policies of your own that draw from `woman.rng`.

    >>> from market import example
    >>> simulate(example("paper-example"), "ada").proposals
    7
    """
    check_market(market)
    if check_choice(engine, ENGINES, "The engine") == "auto":
        engine = _choose_engine(market, policy)
    if engine == "compiled":
        from market.simulation.compiled import run_compiled

        return run_compiled(market, policy, propose)
    from market.simulation.model import MarketModel

    model = MarketModel(market, policy, propose=propose, seed=seed)
    model.run_model()
    return model.result()


def _choose_engine(market: Market, policy: PolicySpec) -> str:
    size = max(len(side) + len(side.entries) for side in market.sides())
    policies = policy.values() if isinstance(policy, Mapping) else [policy]
    built_in = all(share_of(as_policy(each)) is not None for each in policies)
    return "compiled" if built_in and size > _MOST_FOR_AGENTS else "agents"
