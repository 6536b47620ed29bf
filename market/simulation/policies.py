"""Policies: whom a woman holds, and whom she rejects in advance."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from market.errors import MarketError, check_fraction, quoted, suggest
from market.problem.side import Name, Side
from market.simulation.naming import ClassName

if TYPE_CHECKING:
    from market.simulation.agents import Woman


@dataclass(frozen=True)
class Cutoff:
    """Everyone outside the best `keep` of a woman's list, those not on it included."""

    keep: int


class Policy:
    """What a woman does in a round in which she answers a proposal. Override either method."""

    name: Any = ClassName()  # what results and comparisons call this policy

    def hold(self, woman: Woman, suitors: list[Name]) -> Iterable[Name]:
        """Return whom she holds. `suitors` are old and new, best first, the unacceptable last."""
        return [man for man in suitors[: woman.capacity] if woman.accepts(man)]

    def preempt(self, woman: Woman) -> Cutoff | Iterable[Name] | None:
        """Return whom she rejects in advance, now that `woman.held` is up to date."""
        return None


@dataclass(frozen=True)
class DA(Policy):
    """Deferred acceptance: she rejects only men who propose."""

    name = ClassName("da")


@dataclass(frozen=True)
class ADA(Policy):
    """Accelerated deferred acceptance: she also rejects every man who no longer has a chance."""

    name = ClassName("ada")

    def preempt(self, woman: Woman) -> Cutoff:
        return Cutoff(woman.cutoff)


@dataclass(frozen=True)
class Partial(Policy):
    """As ADA, but within the bottom `share` of her list only. Share 1 is ADA; share 0 is DA."""

    share: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "share", check_fraction(self.share, "Partial's share"))

    @property
    def name(self) -> str:
        share = repr(self.share).removesuffix(".0")
        return f"partial:{share}" if type(self) is Partial else f"{type(self).__name__}({share})"

    def preempt(self, woman: Woman) -> Cutoff | None:
        if self.share == 0:
            return None
        length = len(woman.preferences)
        return Cutoff(max(woman.cutoff, length - round(self.share * length)))


PolicySpec = str | Policy | Mapping[Any, str | Policy]


def as_policy(given: object) -> Policy:
    """Return a policy from itself or its name: "da", "ada" or "partial:0.5"."""
    if isinstance(given, Policy):
        return given
    if isinstance(given, type) and issubclass(given, Policy):
        raise MarketError(f"Pass a policy, not its class: write {given.__name__}(...).")
    text = given.strip().lower() if isinstance(given, str) else ""
    if text in ("da", "ada"):
        return DA() if text == "da" else ADA()
    if share := re.fullmatch(r"partial[:=(]\s*(-?(?:\d+\.?\d*|\.\d+)(?:e-?\d+)?)\s*\)?", text):
        return Partial(float(share[1]))
    raise MarketError(
        f"Unknown policy {quoted(given)}. Use da, ada or partial:SHARE (such as partial:0.5); in "
        f"Python, any subclass of Policy.{suggest(given, ['da', 'ada', 'partial:0.5'])}"
    )


def share_of(policy: Policy) -> float | None:
    """Return a built-in policy as a share of Partial; None for any other, subclasses included."""
    if type(policy) is Partial:
        return policy.share
    return {DA: 0.0, ADA: 1.0}.get(type(policy))


def is_built_in(spec: PolicySpec) -> bool:
    """Whether this is one of the package's own policies: not a subclass, and not a mix."""
    return not isinstance(spec, Mapping) and share_of(as_policy(spec)) is not None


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
    return "mixed" if isinstance(spec, Mapping) else as_policy(spec).name


def policy_label(name: str) -> str:
    """Return a policy's name as people read it: DA, ADA, Partial(0.5)."""
    if name.startswith("partial:"):
        return f"Partial({name.removeprefix('partial:')})"
    return name.upper() if name in ("da", "ada") else name
