"""Running a market to its end."""

from market.problem.market import Market
from market.simulation.policies import PolicySpec
from market.simulation.result import Result


def simulate(
    market: Market, policy: PolicySpec = "da", *, propose: str = "men", seed: int = 0
) -> Result:
    """Run a market under "da", "ada", a policy, or {receiver: policy} (the others use DA).

    >>> from market import example
    >>> simulate(example("paper-example"), "ada").proposals
    7
    """
    from market.simulation.model import MarketModel

    model = MarketModel(market, policy, propose=propose, seed=seed)
    model.run_model()
    return model.result()
