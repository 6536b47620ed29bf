"""The policies that `tune` tries: built-in ones, and the user's.

The agents are slow, so with a user's strategies or agents the built-in ones are pruned. Many act
much alike. A *pilot* finds out which: it plays all of them on the trial markets, on the compiled
engine, and without the run options and strategies.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import fields, is_dataclass, replace
from itertools import count, islice
from typing import Any, NamedTuple

from market.costs.candidates import CANDIDATES
from market.costs.prices import PRICED, Costs
from market.errors import MarketError, quoted
from market.progress import to_nobody
from market.simulation.machinery.conditions import RUN_OPTIONS
from market.simulation.machinery.specs import (
    PolicySpec,
    as_policy,
    built_in_named,
    policy_label,
    policy_name,
)
from market.simulation.policies import Policy
from market.sweeps.columns import is_line_of_text
from market.sweeps.layout import groups, read_layout
from market.sweeps.run import sweep
from market.sweeps.variants import check_name, mechanism_named

_FOR_AGENTS_ONLY = ("strategies", "man_class", "woman_class")  # of `sweep`'s options
_NEAR = 0.15  # candidates are alike if their messages differ by no more than this share
_LONGEST_NAME = 60  # of those made up here


class _Habit(NamedTuple):
    """What a candidate does on average, at one setting."""

    name: str
    cost: float
    proposals: float
    preemptions: float  # as a share of the most that any candidate sends


def family_of(name: str) -> str:
    """Return "margin" for "margin:0.1:4"."""
    return name.partition(":")[0]


def candidates_to_try(options: dict[str, Any], costs: Costs) -> list[Policy]:
    """Return the built-in policies for a trial with these arguments of `sweep`."""
    if not _needs_agents(options):
        return list(CANDIDATES)
    left_out = {*RUN_OPTIONS, *_FOR_AGENTS_ONLY, "engine"}
    plain_options = {name: value for name, value in options.items() if name not in left_out}
    pilot = sweep(**plain_options, policies=CANDIDATES)

    kept: set[str] = set()
    layout = read_layout(pilot, measured=[], report=to_nobody)
    for _, rows in groups(layout.rows, layout.settings):
        means = rows.groupby("policy", sort=False)[list(PRICED.values())].mean()
        # In the pilot all end alike, so outcomes would add the same to every bill.
        bills = replace(costs, unmatched=0, blocking=0).total(means)
        most_sent = max(means["preemptive_rejections"].max(), 1)
        shares_sent = means["preemptive_rejections"] / most_sent
        columns = zip(means.index, bills, means["proposals"], shares_sent, strict=True)
        kept.update(_one_of_each_kind([_Habit(*values) for values in columns]))
    return [policy for policy in CANDIDATES if policy.name in kept]


def _needs_agents(options: dict[str, Any]) -> bool:
    if options.get("engine") == "agents":
        return True
    return any(options.get(name) is not None for name in _FOR_AGENTS_ONLY)


def _one_of_each_kind(habits: list[_Habit]) -> list[str]:
    """Return the candidates that are not like a cheaper one that has been kept."""
    kept: list[_Habit] = []
    for habit in sorted(habits, key=lambda habit: habit.cost):
        if not any(_are_alike(habit, other) for other in kept):
            kept.append(habit)
    return [habit.name for habit in kept]


def _are_alike(one: _Habit, other: _Habit) -> bool:
    if family_of(one.name) != family_of(other.name):
        return False
    fewest_proposals = min(one.proposals, other.proposals)
    if abs(one.proposals - other.proposals) > _NEAR * fewest_proposals:
        return False
    return abs(one.preemptions - other.preemptions) <= _NEAR


# The user's own policies, each of which needs a name that tells it from all others


def name_own_policies(given: object) -> dict[str, PolicySpec]:
    """Return each policy by name, from one policy, a list, or a dictionary that names them."""
    if given is None:
        return {}
    if isinstance(given, Mapping):
        named = {name: _as_object(spec) for name, spec in given.items()}
        for name, policy in named.items():
            _check_own_name(name, policy)
        return named
    if isinstance(given, str | Policy) or not isinstance(given, Iterable):
        return _name_each([_as_object(given)])
    return _name_each([_as_object(spec) for spec in given])


def _as_object(spec: object) -> PolicySpec:
    """Return a policy in place of a name such as "boston". A mix stays as it is."""
    if isinstance(spec, Mapping):
        return spec
    mechanism = mechanism_named(spec)
    if mechanism is not None:
        raise MarketError(
            f"tune looks for the cheapest policy, and {mechanism} has no messages to price. Leave "
            "it out. To compare its pairs with a policy's, use sweep or assign."
        )
    return as_policy(spec)


def _check_own_name(name: str, policy: PolicySpec) -> None:
    check_name(name, "policies")
    if _passes_for_built_in(name) and not _is_built_in(name, policy):
        raise MarketError(
            f"{quoted(name)} would pass for a built-in policy. Give yours another name."
        )


def _passes_for_built_in(name: str) -> bool:
    return built_in_named(name) is not None or policy_label(name) != name


def _is_built_in(name: str, policy: PolicySpec) -> bool:
    """Whether this is a built-in policy under its own name."""
    namesake = built_in_named(name)
    return type(namesake) is type(policy) and name == policy_name(policy)


def _name_each(policies: list[PolicySpec]) -> dict[str, PolicySpec]:
    """Let a policy keep its name, unless it shares it or would pass for a built-in one."""
    # Repeats go by identity, since any two objects of a subclass of ADA are equal.
    policies = list({id(policy): policy for policy in policies}.values())
    names: dict[int, str] = {}  # by the policy's id
    namesakes: dict[str, list[PolicySpec]] = defaultdict(list)
    for policy in policies:
        name = policy_name(policy)
        if _is_built_in(name, policy):
            names[id(policy)] = name
        elif is_line_of_text(name) and not _passes_for_built_in(name):
            namesakes[name].append(policy)
        else:
            namesakes[type(policy).__name__].append(policy)

    for name, group in namesakes.items():
        if len(group) == 1 and not _passes_for_built_in(name):
            new_names = [name]
        else:
            new_names = _tell_apart(name, group, taken={*namesakes, *names.values()})
        names.update(zip(map(id, group), new_names, strict=True))
    return {names[id(policy)]: policy for policy in policies}


def _tell_apart(name: str, group: list[PolicySpec], taken: Collection[str]) -> list[str]:
    """Return the first names that will do: "Mine(depth=1)" and the like, or else "Mine #1"."""
    by_repr = [repr(policy) for policy in group]
    for names in (by_repr, _by_attributes(name, group)):
        all_differ = len(set(names)) == len(names)
        if all_differ and all(_will_do(new_name, taken) for new_name in names):
            return names
    numbered = (f"{name} #{number}" for number in count(1))
    free = (new_name for new_name in numbered if new_name not in taken)
    return list(islice(free, len(group)))


def _will_do(name: str, taken: Collection[str]) -> bool:
    says_nothing = name.endswith("()")
    if says_nothing or name in taken or _passes_for_built_in(name):
        return False
    is_pythons_default = "<" in name  # as in <Mine object at 0x7f...>, or f.<locals>.Mine
    return is_line_of_text(name) and len(name) <= _LONGEST_NAME and not is_pythons_default


def _by_attributes(name: str, group: list[PolicySpec]) -> list[str]:
    """Return the name with those attributes of each policy that the others do not all share."""
    described = [_attributes(policy) for policy in group]
    names = []
    for attributes in described:
        telling = [text for text in attributes if any(text not in other for other in described)]
        names.append(f"{name}({', '.join(telling)})")
    return names


def _attributes(policy: PolicySpec) -> list[str]:
    """Return such as ["depth=1"], for the attributes that are plain values."""
    values = dict(getattr(policy, "__dict__", {}))
    if is_dataclass(policy):  # which may keep its fields in slots
        values |= {field.name: getattr(policy, field.name, None) for field in fields(policy)}
    plain_kinds = int | float | str | tuple | None
    return [f"{key}={value!r}" for key, value in values.items() if isinstance(value, plain_kinds)]
