"""Policies and their names: "partial:0.5" is `Partial(0.5)`, and the reverse.

A user gives a *spec*: a policy, its name, or a dictionary with one of those for each woman.
"""

import re
from collections.abc import Mapping
from typing import Any

from market.errors import MarketError, joined, quoted, suggest
from market.problem.side import Side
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

PolicySpec = str | Policy | Mapping[Any, str | Policy]

# The policies that take no numbers, by name; and how people write each name.
_SIMPLE = {"da": DA(), "ada": ADA(), "boston": Boston(), "adaptive-boston": AdaptiveBoston()}
_LABELS = {"da": "DA", "ada": "ADA", "boston": "Boston", "adaptive-boston": "Adaptive Boston"}
# These are no policies, but users take them for such. They are named here only for the errors.
_ONLY_ASSIGNED = ("serial", "ttc", "eada")

_NUMBER = r"\s*(-?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)\s*"
_PARTIAL = re.compile(rf"partial[:=(]{_NUMBER}\)?")  # partial:0.5, or partial(0.5)
_MARGIN = re.compile(rf"margin[:=(]{_NUMBER}(?:[:,]{_NUMBER})?\)?")  # margin:0.1, margin:0.1:4
# standing:2:-0.25, or standing(2, -0.25). A comma needs the brackets: standing:1,5 may mean 1.5.
_STANDING = re.compile(rf"standing[:=(]{_NUMBER}(?:(?::|,(?=.*\))){_NUMBER})?\)?")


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
