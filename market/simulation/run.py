"""Running a market to its end, on either engine."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from market.errors import MarketError, check_choice, joined
from market.machine import has_numba
from market.problem.market import Market, check_any_market
from market.problem.wage_market import WageMarket
from market.progress import progress_bar
from market.simulation.machinery.checks import AgentClasses
from market.simulation.machinery.conditions import Conditions, Shares
from market.simulation.machinery.specs import (
    PolicySpec,
    StrategySpec,
    as_policy,
    is_compilable,
    strategy_name,
)
from market.simulation.records.result import Result, with_log_on_demand

if TYPE_CHECKING:
    from market.simulation.agents import Man, Woman

ENGINES = ("agents", "compiled", "auto")
# A side's people and list entries together. Up to here, the agents finish before numba has loaded.
_MOST_FOR_AGENTS = 100_000


@progress_bar("Running")
def simulate(
    market: Market,
    policy: PolicySpec = "da",
    *,
    propose: str = "men",
    engine: str = "agents",
    seed: int | None = 0,
    deadline: int | None = None,
    pace: float = 1,
    heed: float = 1,
    attention: int | None = None,
    delay: int = 0,
    publish: int | None = None,
    leave: Shares = 0,
    leave_by: int = 10,
    recall: bool = False,
    arrive: Shares = 0,
    arrive_by: int = 10,
    turns: bool = False,
    strategy: StrategySpec = None,
    man_class: type[Man] | None = None,
    woman_class: type[Woman] | None = None,
) -> Result:
    """Run a market to its end, under deferred acceptance or another policy.

    Parameters
    ----------
    market : Market or WageMarket
        Who lists whom, or who would pay whom what. With wages, the policy is "da", "ada" or your
        own, the only run option is `deadline`, and the result has `wages`.
    policy : str, Policy or dict, default "da"
        Whom the women hold and reject: "da", "ada", a name such as "partial:0.5", or a `Policy`.
        For women who differ, give {woman: policy}; those left out use DA.
    propose : "men" or "women", default "men"
        Which side proposes. With "women", the two sides swap roles in all of the below.
    engine : "agents", "compiled" or "auto", default "agents"
        The agents keep a log of messages. The compiled engine is faster, keeps none, and runs only
        DA, ADA, Partial, Margin and Standing. "auto" takes it for a large market, if it can. With
        run options other than a deadline, asking that result for its `log` then runs the agents.
    seed : int or None, default 0
        Seeds whatever is random in the run. With None, one is chosen and kept as
        `result.policy_seed`.
    deadline : int, optional
        The market closes after this round.
    pace : float, default 1
        The chance that a free man acts in a given round.
    heed : float, default 1
        The share of men who skip a woman who has rejected them in advance.
    attention : int, optional
        The most proposals that a woman answers in a round.
    delay : int, default 0
        Each proposal, direct rejection and announcement spends 0 to this many rounds in the post.
    publish : int, optional
        With k, every woman pre-empts in rounds k, 2k, ... and only then. By default a woman does so
        whenever she answers a proposal.
    leave : float or pair of floats, default 0
        The share of each side who leave. A pair gives the men's and the women's, whoever proposes.
        Stability, the unmatched and ranks are then judged among those who stay.
    leave_by : int, default 10
        Each leaver goes just before a random round from 1 to this.
    recall : bool, default False
        Whether a woman with a free place calls the men whom she has rejected, best first.
    arrive : float or pair of floats, default 0
        The share of each side who come late, given as `leave` is. Late receivers need `recall`.
    arrive_by : int, default 10
        Each latecomer comes just before a random round from 2 to this.
    turns : bool, default False
        Whether a round has just one proposal, from the first man who would act.
    strategy : Strategy or dict, optional
        Whom the men ask, or {man: strategy}. By default they ask in order.
    man_class, woman_class : class, optional
        Your own subclasses of `Man`, who proposes, and `Woman`, who answers.

    Returns
    -------
    Result
        The pairs, and the rounds and messages that it took to find them.

    Raises
    ------
    MarketError
        If an option has a bad value, the compiled engine cannot play this run, or a policy or
        strategy of yours breaks the rules.

    References
    ----------
    Gale and Shapley (1962), "College admissions and the stability of marriage", American
    Mathematical Monthly, for DA. Gutin, Karapetyan, Neary, Vickery and Yeo, "Speeding up deferred
    acceptance", for ADA.

    Examples
    --------
    >>> from market import example
    >>> simulate(example("paper-example"), "ada").proposals
    7
    """
    check_any_market(market)
    conditions = Conditions(
        deadline=deadline,
        pace=pace,
        heed=heed,
        attention=attention,
        delay=delay,
        publish=publish,
        leave=leave,
        leave_by=leave_by,
        recall=recall,
        arrive=arrive,
        arrive_by=arrive_by,
        turns=turns,
    )
    classes = AgentClasses(man_class, woman_class)
    if isinstance(market, WageMarket):
        _check_wage_run(engine, strategy, conditions, classes)
        return _run_with_wages(market, policy, propose, seed, deadline)
    obstacles = beyond_compiled(policy, strategy, classes)

    # Numba and Mesa are both slow to load, so only the engine in use is imported.
    if _choose_engine(engine, market, obstacles) == "compiled":
        from market.simulation.kernel.run import run_compiled

        result = run_compiled(market, policy, propose, conditions, seed)
        if engine == "auto" and conditions.besides_the_deadline:  # programs rely on such runs' logs
            return with_log_on_demand(result)
        return result

    from market.simulation.model import MarketModel

    options = conditions.as_dict() | classes.as_dict()
    model = MarketModel(market, policy, propose=propose, seed=seed, strategy=strategy, **options)
    model.run_model()
    return model.result()


def _check_wage_run(
    engine: str, strategy: StrategySpec, conditions: Conditions, classes: AgentClasses
) -> None:
    if check_choice(engine, ENGINES, "The engine") == "compiled":
        raise MarketError('A market with wages runs only with engine="agents".')
    options = conditions.besides_the_deadline
    options += classes.names
    if strategy_name(strategy):
        options.append("a strategy")
    if options:
        raise MarketError(
            f"A market with wages takes a deadline, but not {joined(options, last='or')}."
        )


def _run_with_wages(
    market: WageMarket, policy: PolicySpec, propose: str, seed: int | None, deadline: int | None
) -> Result:
    from market.simulation.wages.model import WageModel

    model = WageModel(market, policy, propose=propose, seed=seed, deadline=deadline)
    model.run_model()
    return model.result()


def _choose_engine(engine: str, market: Market, obstacles: list[str]) -> str:
    """Return "agents" or "compiled"."""
    check_choice(engine, ENGINES, "The engine")
    if engine == "auto":
        size = max(len(side) + side.size for side in market.sides())
        is_large = size > _MOST_FOR_AGENTS
        return fastest_engine() if is_large and not obstacles else "agents"
    if engine == "compiled" and obstacles:
        raise MarketError(
            "The compiled engine runs only DA, ADA, Partial, Margin and Standing, "
            "with any run options, "
            f'not {joined(obstacles, last="or")}. Run it with engine="agents" (--engine agents).'
        )
    if engine == "compiled" and not has_numba():
        raise MarketError(
            'The compiled engine needs numba. Install that, or run it with engine="agents" '
            "(--engine agents), which gives the same numbers."
        )
    return engine


def fastest_engine() -> str:
    """Return "compiled" if this machine can run that engine, and otherwise "agents"."""
    return "compiled" if has_numba() else "agents"


def beyond_compiled(policy: PolicySpec, strategy: StrategySpec, classes: AgentClasses) -> list[str]:
    """Return the parts of a run that only the agents can play."""
    obstacles = []
    specs = policy.values() if isinstance(policy, Mapping) else [policy]
    for spec in specs:
        one_policy = as_policy(spec)
        class_name = type(one_policy).__name__
        if not is_compilable(one_policy) and class_name not in obstacles:
            obstacles.append(class_name)
    if strategy_name(strategy):
        obstacles.append("a strategy")
    return obstacles + list(classes.names.values())
