"""Policies and strategies as users give them, and as results name them.

A *spec* is a policy, its name, or a dictionary with one of those for each woman: "partial:0.5" is
`Partial(0.5)`. For the men it is a strategy, None for the usual one, or a dictionary likewise.
"""

import copy
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from market.errors import MarketError, joined, plain, quoted, suggest
from market.problem.side import Side
from market.progress import say_once
from market.simulation.policies import (
    ADA,
    DA,
    AdaptiveBoston,
    Boston,
    Margin,
    Partial,
    Policy,
    Standing,
)
from market.simulation.strategies import Strategy

PolicySpec = str | Policy | Mapping[Any, str | Policy]

# The policies that take no numbers, by name; and how people write each name.
_SIMPLE = {"da": DA(), "ada": ADA(), "boston": Boston(), "adaptive-boston": AdaptiveBoston()}
_LABELS = {"da": "DA", "ada": "ADA", "boston": "Boston", "adaptive-boston": "Adaptive Boston"}
# These are no policies, but users take them for such. They are named here only for the errors.
_ONLY_ASSIGNED = ("serial", "ttc", "eada", "least-rank")

_NUMBER = r"\s*(-?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)\s*"
_PARTIAL = re.compile(rf"partial[:=(]{_NUMBER}\)?")  # partial:0.5, or partial(0.5)
_MARGIN = re.compile(rf"margin[:=(]{_NUMBER}(?:[:,]{_NUMBER})?\)?")  # margin:0.1, margin:0.1:4
# standing:2:-0.25, or standing(2, -0.25). A comma needs the brackets: standing:1,5 may mean 1.5.
_STANDING = re.compile(rf"standing[:=(]{_NUMBER}(?:(?::|,(?=.*\))){_NUMBER})?\)?")
StrategySpec = Strategy | Mapping[Any, Strategy] | None


def as_policy(given: object) -> Policy:
    """Return a policy from itself or its name: "da", "ada", "partial:0.5", "margin:0.1:4"."""
    if isinstance(given, Policy):
        return given
    if isinstance(given, type) and issubclass(given, Policy):
        raise MarketError(f"Pass a policy, not its class: write {given.__name__}(...).")
    if isinstance(given, str):
        name = given.strip().lower()
        policy = _read_name(name)
        if policy is not None:
            return policy
        if name in _ONLY_ASSIGNED:
            raise MarketError(
                f"{quoted(given)} is a mechanism with no messages, and not a policy that a woman "
                f"can follow. Use `market assign --mechanism {name}`, or in Python "
                f'assign(market, "{name}"). A sweep also takes it, for the whole market.'
            )
    hint = suggest(given, [*_SIMPLE, "partial:0.5", "margin:0.1", "standing:1.5:0"])
    raise MarketError(
        f"Unknown policy {quoted(given)}. Use {', '.join(_SIMPLE)}, partial:SHARE, "
        "margin:GAP[:SCALE] or standing:SLOPE[:GAP] (such as partial:0.5); in Python, any "
        f"subclass of Policy. Sweeps and `assign` also take {joined(_ONLY_ASSIGNED)}.{hint}"
    )


def _read_name(text: str) -> Policy | None:
    if text in _SIMPLE:
        return _SIMPLE[text]
    partial = _PARTIAL.fullmatch(text)
    if partial:
        return Partial(share=float(partial[1]))
    margin = _MARGIN.fullmatch(text)
    if margin:
        return Margin(gap=float(margin[1]), scale=float(margin[2] or 1))
    standing = _STANDING.fullmatch(text)
    if standing:
        return Standing(slope=float(standing[1]), gap=float(standing[2] or 0))
    return None


def built_in_named(name: object) -> Policy | None:
    """Return the built-in policy with this name, if there is one."""
    try:
        return as_policy(name)
    except MarketError:
        return None


def assign_policies(spec: PolicySpec, receivers: Side) -> list[Policy]:
    """Return each receiver's policy. Those whom a dictionary leaves out use DA."""
    return receivers.spread(spec, as_policy, DA(), "policies of the receiving side")


def policy_name(spec: PolicySpec) -> str:
    """Return the name that results carry."""
    if isinstance(spec, Mapping):
        return "mixed"
    return as_policy(spec).name


def policy_label(name: str) -> str:
    """Return a policy's name as people read it: DA, ADA, Partial(0.5)."""
    family, *numbers = name.split(":")
    if family in ("partial", "margin", "standing") and numbers:
        return f"{family.capitalize()}({', '.join(numbers)})"
    return _LABELS.get(name, name)


# The policies that the compiled engine can run, as the numbers that it needs


class Terms(NamedTuple):
    """The numbers of Partial, Margin and Standing together. They describe DA and ADA too.

    A woman's own share is `share - slope * standing - cut`, kept between 0 and 1.
    """

    share: float
    gap: float = 0  # Margin's
    scale: float = 1
    slope: float = 0
    cut: float = 0  # Standing's gap


def terms_of(policy: Policy) -> Terms | None:
    """Return a built-in policy's terms. Boston has none, nor has a subclass: it may do anything."""
    if type(policy) is DA:
        return Terms(share=0)
    if type(policy) is ADA:
        return Terms(share=1)
    if type(policy) is Partial:
        return Terms(share=policy.share)
    if type(policy) is Margin:
        return Terms(share=1, gap=policy.gap, scale=policy.scale)
    if type(policy) is Standing:
        return Terms(share=1, slope=policy.slope, cut=policy.gap)
    return None


def is_compilable(spec: PolicySpec) -> bool:
    """Whether this is DA, ADA, Partial, Margin or Standing, and not a subclass.

    A dictionary gives False, though the engine can run one. Ask about each of its policies.
    """
    if isinstance(spec, Mapping):
        return False
    return terms_of(as_policy(spec)) is not None


# Strategies


def as_strategy(given: object) -> Strategy:
    """Return the argument if it is a strategy, or the usual one for None."""
    if given is None:
        return Strategy()
    if isinstance(given, type) and issubclass(given, Strategy):
        raise MarketError(f"Pass a strategy, not its class: write {given.__name__}(...).")
    if not isinstance(given, Strategy):
        raise MarketError(f"Expected an object of a subclass of Strategy, not {quoted(given)}.")
    return given


def assign_strategies(spec: StrategySpec, proposers: Side) -> list[Strategy]:
    """Return each proposer's strategy. Those whom a dictionary leaves out ask in order."""
    return proposers.spread(spec, as_strategy, Strategy(), "strategies of the proposing side")


def strategy_name(spec: StrategySpec) -> str | None:
    """Return the name that results carry; None if everybody asks in order."""
    if isinstance(spec, Mapping):
        anybody_differs = any(strategy_name(strategy) for strategy in spec.values())
        return "mixed" if anybody_differs else None
    strategy = as_strategy(spec)
    if type(strategy) is Strategy:
        return None
    return str(strategy.name)


# A run's policies and strategies as one object, which can be copied and saved with its result


@dataclass(frozen=True)
class Behaviours:
    """How everybody acts, as `simulate` takes it."""

    policy: PolicySpec
    strategy: StrategySpec = None

    def policy_objects(self) -> list[Policy]:
        """Return each object once. A policy given by name has none."""
        specs = self.policy.values() if isinstance(self.policy, Mapping) else [self.policy]
        by_identity = {id(spec): spec for spec in specs if isinstance(spec, Policy)}
        return list(by_identity.values())

    def copied(self) -> "Behaviours":
        """Return copies, so that what they remember of one run cannot reach another."""
        try:
            # In one call, so that whatever the two share, their copies share too.
            policy, strategy = copy.deepcopy((self.policy, self.strategy))
        except TypeError as error:
            say_once(
                f"Warning: a policy or strategy cannot be copied ({plain(error)}), so whatever it "
                "remembers carries over from run to run."
            )
            return self
        return Behaviours(policy, strategy)

    def __reduce__(self) -> tuple[Any, ...]:
        """Tell pickle how to save this. A result must pickle, whatever its policies hold."""
        import cloudpickle

        try:
            pickled = cloudpickle.dumps((self.policy, self.strategy))  # which takes lambdas too
        except Exception:  # such as an open file; the result is then saved without them
            pickled = None
        return _unpickle, (pickled,)


def _unpickle(pickled: bytes | None) -> Behaviours | None:
    import cloudpickle

    if pickled is None:
        return None
    policy, strategy = cloudpickle.loads(pickled)
    return Behaviours(policy, strategy)
