"""Families of policies, for plots that hold too many policies to give each a colour.

"margin:0.1" and "margin:0:4" are of the family Margin, and a user's "Mine(1)" and "Mine(2)" are of
the family Mine. A policy that takes no numbers, such as DA, is a family by itself.
"""

import re

import pandas as pd

from market.presentation.plots.colours import FAMILY_COLOURS
from market.simulation.machinery.specs import built_in_named, policy_label
from market.sweeps.columns import NOT_BUILT_IN

# Mine(1), mine:1, or mine 0.5
_WHERE_NUMBERS_START = re.compile(r"\(|(?:[:=]|(?<!\s) )\s*-?\.?\d")


def family_of(name: str) -> str:
    """Return the family, as people read it, of the policy that gives itself this name."""
    built_in = built_in_named(name)
    if built_in is not None and built_in.name == name:
        return _without_numbers(policy_label(name))
    return _own_family(name)


def families_in(rows: pd.DataFrame) -> dict[str, str]:
    """Return the family of each name in the column "policy". A renamed policy keeps its family."""
    families = {name: family_of(str(name)) for name in rows["policy"].unique()}
    if "built_in" in rows:
        known = rows[["policy", "built_in"]].dropna().drop_duplicates()
        for name, true_name in zip(known["policy"], known["built_in"], strict=True):
            if true_name == NOT_BUILT_IN:
                families[name] = _own_family(name)
            else:
                families[name] = family_of(true_name)
    return families


def _own_family(name: str) -> str:
    """Return the family of a user's policy, which must not pass for a built-in one."""
    family = _without_numbers(name)
    if family in FAMILY_COLOURS:
        return f"your {family}"
    return family


def _without_numbers(name: str) -> str:
    start = _WHERE_NUMBERS_START.split(name)[0].strip()
    return start or name
