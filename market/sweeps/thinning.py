"""Trying fewer of `tune`'s candidates when the runs need the agents, which are slow.

Many candidates act much alike. A *pilot* finds out which: it plays all of them on the trial
markets, on the compiled engine and so without the run options and strategies.
"""

from dataclasses import replace
from typing import Any, NamedTuple

from market.costs.candidates import CANDIDATES
from market.costs.prices import PRICED, Costs
from market.errors import one_or_more
from market.progress import to_nobody
from market.simulation.machinery.conditions import RUN_OPTIONS
from market.simulation.policies import Policy
from market.sweeps.layout import groups, read_layout
from market.sweeps.run import sweep

_FOR_AGENTS_ONLY = ("strategies", "man_class", "woman_class")  # of `sweep`'s options
_NEAR = 0.15  # candidates are alike if their messages differ by no more than this share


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
    if any(options.get(name) is not None for name in _FOR_AGENTS_ONLY):
        return True
    for name, option in RUN_OPTIONS.items():
        if name in options and "compiled" not in option.engines:
            values = one_or_more(options[name], name)
            if any(value != option.default for value in values):
                return True
    return False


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
