"""The normal form and the set of stable matchings, as text."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import TYPE_CHECKING

from market.display import align
from market.errors import counted, joined, plain
from market.problem.market import Market
from market.problem.matching import Matching
from market.problem.side import Name

if TYPE_CHECKING:
    from market.stability.normal_form import NormalForm, Pass
    from market.stability.stable_set import StableMatchings

# What goes beyond these is left to --all.
_MOST_PEOPLE = 40  # on a side, for a market to be shown in detail
_MOST_ROTATIONS = 40
_MOST_PASSES = 12  # of a larger market
_MOST_PAIRS = 8  # of a larger market


def normal_form_lines(form: NormalForm, everything: bool) -> Iterator[str]:
    """Yield what each pass deletes, then the lists that remain."""
    detailed = everything or _is_small(form.market)
    yield f"Deleting unattractive alternatives ({form.market})\n"
    if form.impossible:
        entries = counted(form.impossible, "entry", "entries")
        yield f"First, {entries} went: not listed back, or for somebody with no place."
    shown = form.passes if detailed else form.passes[:_MOST_PASSES]
    for number, deletions in enumerate(shown, 1):
        yield f"Pass {number} deletes {counted(len(deletions), 'pair')}"
        if detailed:
            yield from _deletion_lines(deletions)

    passes = counted(len(form.passes), "pass", "passes")
    pairs_left = counted(len(form.market.men.entries), "pair")
    yield f"\nAfter {passes}, the normal form has {pairs_left}."
    if detailed:
        for side in form.market.sides():
            yield side.label
            yield from _list_lines(side)
    if form.unique:
        yield "It is a single matching, so that is the only stable matching."
    else:
        yield "There are several stable matchings. The tops of a side's lists are its best one."
    if not detailed:
        yield "Add --all to see every deletion and list."


def _deletion_lines(deletions: Pass) -> Iterator[str]:
    """Yield a line for each person who drops anybody in a pass."""
    by_person = groupby(
        deletions, key=lambda deletion: (deletion.side, deletion.person, deletion.admirer)
    )
    for (_, person, admirer), their_deletions in by_person:
        who = plain(person)
        dropped = [deletion.dropped for deletion in their_deletions]
        names = joined(dropped, most=len(dropped))
        yield f"  {plain(admirer)} puts {who} first, so {who} drops {names}"


def stable_lines(
    stable: StableMatchings, count: int, exact: bool, everything: bool
) -> Iterator[str]:
    """Yield the count, the notable matchings, the rotations and the stable partners."""
    market = stable.market
    detailed = everything or _is_small(market)
    matchings = counted(count, "stable matching")
    if not exact:
        matchings = f"At least {matchings}"
    yield f"{matchings}, {counted(len(stable.rotations), 'rotation')} ({market})\n"

    notable = {
        f"Best for the {market.men.label}": stable.men_optimal,
        f"Best for the {market.women.label}": stable.women_optimal,
        "Egalitarian": stable.egalitarian,
    }
    most_pairs = None if detailed else _MOST_PAIRS
    for title, matching in notable.items():
        yield f"{title} (ranks sum to {matching.rank_sum:,}):"
        yield f"  {pairs_text(matching, most_pairs)}"

    if not stable.rotations:
        return
    if not detailed:
        yield "\nAdd --all to see every pair, rotation and stable partner."
        return
    if everything or len(stable.rotations) <= _MOST_ROTATIONS:
        yield "\nRotations:"
        yield from _rotation_lines(stable)
    for side_name, partners in stable.partners.items():
        side, _ = market.sides(side_name)
        yield f"\nStable partners of the {side.label}, best first:"
        yield from _list_lines(partners)


def _rotation_lines(stable: StableMatchings) -> Iterator[str]:
    """Yield a line for each rotation, numbered from 1, with those that must come just before it."""
    for position, rotation in enumerate(stable.rotations):
        change = f"{pairs_text(rotation.removes)} become {pairs_text(rotation.adds)}"
        line = f"  {position + 1}. {change}"
        earlier = [other + 1 for other in sorted(stable.poset.predecessors(position))]
        if earlier:
            line += f" (after {joined(earlier, most=len(earlier))})"
        yield line


def pairs_text(matching: Matching, most: int | None = None) -> str:
    """Return pairs on one line, as "al-xi, bo-yo", cut short after `most` of them."""
    parts = [f"{plain(man)}-{plain(woman)}" for man, woman in matching.pairs[:most]]
    left_out = len(matching.positions) - len(parts)
    if left_out:
        parts.append(f"and {left_out:,} more")
    return ", ".join(parts) or "nobody is matched"


def _is_small(market: Market) -> bool:
    return max(len(market.men), len(market.women)) <= _MOST_PEOPLE


def _list_lines(lists: Mapping[Name, list[Name]]) -> list[str]:
    """Return a line such as "al: xi, yo" for each person, with the lists lined up."""
    rows = []
    for person, others in lists.items():
        names = ", ".join(str(other) for other in others)
        rows.append([f"  {person}:", names or "(nobody)"])
    return align(rows, left=2)
