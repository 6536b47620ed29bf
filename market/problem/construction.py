"""From checked lists to a market's sides: ties are broken, and the way they were is recorded."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from market.errors import check_choice, counted
from market.problem.housing import HouseSide, Housing
from market.problem.inputs import read_capacities, read_label
from market.problem.side import SIDES, Name, Side
from market.problem.ties import TIE_RULES, WeakLists, strict_side


class Parts(NamedTuple):
    """The fields of a market."""

    men: Side
    women: Side
    seed: int | None
    description: str
    housing: Housing | None = None


def two_sided_parts(
    lists: list[WeakLists],
    capacities: Mapping[str, Any],
    labels: Mapping[str, Any],
    ties: str,
    seed: int,
) -> Parts:
    """Return the parts of a market from the men's and the women's lists."""
    check_choice(ties, TIE_RULES, "ties")
    his_lists, her_lists = lists
    men = _side_without_ties("men", his_lists, her_lists.names, capacities, labels, ties, seed)
    women = _side_without_ties("women", her_lists, his_lists.names, capacities, labels, ties, seed)
    tie_count = his_lists.tie_count + her_lists.tie_count
    had_lottery = tie_count > 0 and ties != "listed"
    return Parts(men, women, seed if had_lottery else None, _describe_ties(tie_count, ties, seed))


def housing_parts(
    his_lists: WeakLists, housing: Housing, labels: Mapping[str, Any], ties: str, seed: int
) -> Parts:
    """Return the parts of a housing market from the people's lists."""
    check_choice(ties, TIE_RULES, "ties")
    people = _side_without_ties("men", his_lists, housing.houses, {}, labels, ties, seed)
    label = read_label(labels.get("women", "women"), "women")
    houses = HouseSide(label, his_lists.names, housing)

    remarks = []
    if his_lists.tie_count:
        remarks.append(_describe_ties(his_lists.tie_count, ties, seed))
    if housing.order_is_drawn:
        remarks.append(f"order drawn with seed {seed}")
    ties_were_drawn = his_lists.tie_count > 0 and ties != "listed"
    had_lottery = housing.order_is_drawn or ties_were_drawn
    return Parts(people, houses, seed if had_lottery else None, "; ".join(remarks), housing)


def _side_without_ties(
    side: str,
    lists: WeakLists,
    others: Sequence[Name],
    capacities: Mapping[str, Any],
    labels: Mapping[str, Any],
    ties: str,
    seed: int,
) -> Side:
    return strict_side(
        lists,
        others,
        label=read_label(labels.get(side, side), side),
        capacities=read_capacities(capacities.get(side, 1), lists.names, side),
        rule=ties,
        rng=np.random.default_rng([seed, SIDES.index(side)]),
    )


def _describe_ties(tie_count: int, rule: str, seed: int) -> str:
    """Return, say, "2 ties broken by lottery, seed 0", or "" if there were none."""
    if tie_count == 0:
        return ""
    ties = counted(tie_count, "tie")
    if rule == "listed":
        return f"{ties} broken in listed order"
    return f"{ties} broken by {rule.replace('-', ' ')}, seed {seed}"
