"""The runs that a sweep makes on each market: every policy under every set of run options."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

from market.errors import MarketError, check_choice, joined, one_or_more, quoted
from market.mechanisms.assign import MECHANISMS, assign
from market.mechanisms.schools import check_students
from market.problem.market import Market
from market.problem.matching import Matching
from market.problem.side import SIDES, Side
from market.simulation.machinery.checks import AgentClasses
from market.simulation.machinery.conditions import RUN_OPTIONS, Conditions
from market.simulation.machinery.specs import (
    Behaviours,
    PolicySpec,
    StrategySpec,
    as_policy,
    built_in_named,
    is_compilable,
    policy_name,
    strategy_name,
)
from market.simulation.records.result import Result, with_log_on_demand
from market.simulation.run import ENGINES, beyond_compiled, fastest_engine, simulate
from market.sweeps.columns import IN_ORDER, NOT_BUILT_IN, Row, distinct, is_line_of_text
from market.sweeps.markets import Markets, combinations, is_a_pair, market_seed

MECHANISM_NAMES = tuple(name for name in MECHANISMS if built_in_named(name) is None)


@dataclass(frozen=True)
class Variant:
    """One way to run a market under a policy."""

    cells: Row  # what names it in a row: {"deadline": 5, "propose": "men", "policy": "ada"}
    policy: PolicySpec
    strategy: StrategySpec
    conditions: Conditions
    classes: AgentClasses
    engine: str  # for a market of lists
    engine_asked_for: str

    def engine_for(self, market: Market) -> str:
        """Return the engine to run this market on. Only the agents can play wages."""
        if market.has_wages and self.engine_asked_for == "auto":
            return "agents"
        return self.engine

    @property
    def finds_das_pairs(self) -> bool:
        """Whether it is sure to end with DA's pairs, if it finishes."""
        if strategy_name(self.strategy) is not None or self.classes.names:
            return False
        return is_compilable(self.policy) and self.conditions.keep_das_pairs

    def run(self, market: Market, seed: int, engine: str | None = None) -> Result:
        """Run on a market. `seed` is the one that drew it, and `engine` overrides the variant's."""
        if engine is None:
            engine = self.engine_for(market)
        propose = self.cells["propose"]
        proposers, receivers = market.sides(propose)
        if "strategy" in self.cells:
            _refuse_persons_name(self.cells["strategy"], _strategy_label(self.strategy), proposers)
        _refuse_persons_name(self.cells["policy"], policy_name(self.policy), receivers)

        behaviours = Behaviours(self.policy, self.strategy)
        if engine == "agents":
            behaviours = behaviours.copied()  # so that a policy remembers nothing of other runs
        result = simulate(
            market,
            behaviours.policy,
            propose=propose,
            engine=engine,
            seed=seed,
            strategy=behaviours.strategy,
            **self.conditions.as_dict(),
            **self.classes.as_dict(),
        )
        return with_log_on_demand(result) if self.engine_asked_for == "auto" else result


@dataclass(frozen=True)
class MechanismVariant:
    """A mechanism such as TTC, which has only one way to run."""

    cells: Row  # with the same columns as the sweep's other variants
    mechanism: str

    def run(self, market: Market, seed: int) -> Matching:
        """Assign a market's students. `seed` is the one that drew it, and draws any lottery."""
        _refuse_persons_name(self.cells["policy"], self.mechanism, market.women)
        return assign(market, self.mechanism, seed=seed)


AnyVariant = Variant | MechanismVariant


def _refuse_persons_name(name: str, default_name: str, side: Side) -> None:
    """Refuse policies={"w1": "ada"}: it would put every woman on ADA, and call that "w1"."""
    if name != default_name and name in side:
        raise MarketError(
            f"{quoted(name)} is one of the {side.label}, but here a dictionary "
            'names whole mixes. Write {"my mix": {...}}.'
        )


def make_variants(
    policies: object,
    strategies: object,
    propose: object,
    run_options: Row,
    classes: AgentClasses,
    engine: str,
) -> tuple[AnyVariant, ...]:
    """Return every combination of `sweep`'s arguments. The policy varies fastest."""
    check_choice(engine, ENGINES, "The engine")
    named_policies = _name_policies(policies)
    named_strategies = _name_strategies(strategies)
    sides = _check_sides(propose)
    all_conditions = _combine_run_options(run_options)
    true_names = {name: _true_name(name, policy) for name, policy in named_policies.items()}
    if "da" in true_names and true_names["da"] != "da":
        raise MarketError("Only DA itself may be called da, since prices are measured against it.")

    # A column that would say nothing is left out of the rows.
    options_in_use = _options_in_use(all_conditions)
    uses_strategies = named_strategies != {IN_ORDER: None}
    a_name_misleads = any(true_names[name] not in (None, name) for name in named_policies)

    mechanisms = distinct(spec for spec in named_policies.values() if isinstance(spec, str))
    if mechanisms:
        in_use = [*options_in_use, *classes.names]
        if any(strategy is not None for strategy in named_strategies.values()):
            in_use.append("strategies")
        _check_run_settings(mechanisms, sides, in_use)

    variants: list[AnyVariant] = []
    every_way = product(sides, all_conditions, named_strategies, named_policies)
    for side, conditions, strategy_label, policy_label in every_way:
        cells = {name: getattr(conditions, name) for name in options_in_use}
        cells |= classes.names
        if uses_strategies:
            cells["strategy"] = strategy_label
        cells["propose"] = side
        cells["policy"] = policy_label
        if a_name_misleads:
            cells["built_in"] = true_names[policy_label]

        policy = named_policies[policy_label]
        if isinstance(policy, str):
            variants.append(MechanismVariant(cells, mechanism=policy))
            continue
        conditions.refuse_late_receivers(side)
        strategy = named_strategies[strategy_label]
        its_engine = _choose_engine(engine, beyond_compiled(policy, strategy, classes))
        variants.append(Variant(cells, policy, strategy, conditions, classes, its_engine, engine))
    return tuple(variants)


def _check_sides(propose: object) -> list[str]:
    sides = one_or_more(propose, "propose")
    return distinct(check_choice(side, SIDES, "The proposing side") for side in sides)


def _combine_run_options(run_options: Row) -> list[Conditions]:
    """Return every combination of the run options' values, checked."""
    axes = {}
    for name, values in run_options.items():
        if RUN_OPTIONS[name].is_per_side and is_a_pair(values):
            axes[name] = [values]  # it means what it does to `simulate`
        else:
            axes[name] = one_or_more(values, name)
    return distinct(Conditions(**values) for values in combinations(axes))


def _options_in_use(all_conditions: list[Conditions]) -> list[str]:
    """Return the run options that ever leave their defaults."""
    changed: set[str] = set()
    for conditions in all_conditions:
        changed.update(conditions.changed)
    return [name for name in RUN_OPTIONS if name in changed]


def _choose_engine(asked_for: str, obstacles: list[str]) -> str:
    if asked_for != "auto":
        return asked_for
    if obstacles:
        return "agents"
    return fastest_engine()


def _true_name(name: str, policy: PolicySpec) -> str | None:
    """Return the cell under `built_in` for a policy that the user calls `name`.

    DA, ADA, Partial, Margin and Standing give their own names. Any other policy gives None, or
    NOT_BUILT_IN if it has borrowed one of theirs. A mechanism gives its own name.
    """
    if isinstance(policy, str):
        return policy
    if is_compilable(policy):
        return policy_name(policy)
    namesake = built_in_named(name)
    if namesake is not None and is_compilable(namesake):
        return NOT_BUILT_IN
    return None


# Policies and strategies come singly, in a list, or in a dictionary that names them.


def _name_policies(policies: object) -> dict[str, PolicySpec]:
    """Return the policies by name, as objects. Only a mechanism is left as text, such as "ttc"."""
    named: dict[str, PolicySpec] = {}
    for name, spec in _with_names(policies, "policies", _default_name):
        _default_name(spec)  # refuses what is neither a policy nor a mechanism
        check_name(name, "policies")
        _add(named, name, _read_policy(spec), "policies")
    return named


def _name_strategies(strategies: object) -> dict[str, StrategySpec]:
    named: dict[str, StrategySpec] = {}
    for name, strategy in _with_names(strategies, "strategies", _strategy_label):
        strategy_name(strategy)  # refuses what is no strategy
        check_name(name, "strategies")
        _add(named, name, strategy, "strategies")
    return named


def _with_names(specs: object, what: str, name_of: Callable[[Any], str]) -> list[tuple[str, Any]]:
    """Return each policy or strategy after its name: its key in a dictionary, or else its own."""
    if isinstance(specs, Mapping):
        return one_or_more(specs.items(), what)
    return [(name_of(spec), spec) for spec in one_or_more(specs, what)]


def check_name(name: str, what: str) -> None:
    """Refuse a name that one of the "policies" or "strategies" cannot have."""
    if not is_line_of_text(name):
        raise MarketError(f"Each of the {what} needs a line of text for a name: {quoted(name)}.")


def _add(named: dict[str, Any], name: str, spec: object, what: str) -> None:
    """Add a policy or a strategy. The same one may come twice, but two may not share a name."""
    if name not in named:
        named[name] = spec
    if named[name] != spec:
        raise MarketError(
            f"Two of the {what} are called {name}. Name each one: {what}={{name: ...}}."
        )


def _read_policy(spec: PolicySpec) -> PolicySpec:
    """Return a policy, or a mix of them, with objects in place of names such as "ada"."""
    if isinstance(spec, Mapping):
        return {woman: as_policy(policy) for woman, policy in spec.items()}
    return mechanism_named(spec) or as_policy(spec)


def _default_name(spec: PolicySpec) -> str:
    return mechanism_named(spec) or policy_name(spec)


def _strategy_label(strategy: StrategySpec) -> str:
    return strategy_name(strategy) or IN_ORDER


# Here a *mechanism* is one that only `assign` runs, such as TTC. It gives pairs, but has no
# messages or rounds to count. DA and Boston are policies, although `assign` runs them too.


def mechanism_named(spec: object) -> str | None:
    """Return "ttc" for "TTC", and so on. A user's own policy is no mechanism, whatever its name."""
    if not isinstance(spec, str):
        return None
    name = spec.strip().lower()
    if name in MECHANISM_NAMES:
        return name
    return None


def _check_run_settings(mechanisms: list[str], sides: list[str], in_use: list[str]) -> None:
    """Refuse what changes how a run is played. `in_use` names such arguments of `sweep`."""
    names = joined(mechanisms)
    if "women" in sides:
        raise MarketError(
            f"The women cannot propose under {names}, where the men are the students and the women "
            f"the schools. Let the men propose, or leave out {names}."
        )
    if in_use:
        options = joined(in_use)
        raise MarketError(
            f"No rounds are played under {names}, so {options} cannot apply. Leave out {options}, "
            f"or give {names} a separate sweep."
        )


def check_markets(mechanisms: list[str], markets: Markets, sweep_seed: int) -> None:
    """Refuse markets with wages, or with a student who has several places."""
    names = joined(mechanisms)
    for market in _typical_markets(markets, sweep_seed):
        if market.has_wages:
            raise MarketError(
                f"Markets with wages have no preference lists for {names} to go by. "
                f"Sweep markets of lists, or leave out {names}."
            )
        try:
            check_students(market)
        except MarketError as error:
            raise MarketError(f"{error} Give each one place, or leave out {names}.") from None


def _typical_markets(markets: Markets, sweep_seed: int) -> Iterator[Market]:
    """Yield enough markets to tell what kind a sweep will draw."""
    if markets.built_in:  # these have lists, and one place for each man
        return
    if markets.resampled is not None:
        yield markets.resampled
        return
    for setting in markets.settings:
        seed = market_seed(sweep_seed, markets.seeded_part(setting), run=0)
        try:
            market = markets.draw(**setting, seed=seed)
        except Exception:  # the sweep will say where it failed, and keep the rows before it
            return
        if isinstance(market, Market):
            yield market
