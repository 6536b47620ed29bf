"""Naming the policies that a user brings to `tune`, so that each can be told from all others."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import fields, is_dataclass
from itertools import count, islice

from market.errors import MarketError, quoted
from market.simulation.machinery.policy_names import (
    PolicySpec,
    as_policy,
    built_in_named,
    policy_label,
    policy_name,
)
from market.simulation.policies import Policy
from market.sweeps.columns import is_line_of_text
from market.sweeps.mechanisms import mechanism_named
from market.sweeps.variants import check_name

_LONGEST_NAME = 60  # of those made up here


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
