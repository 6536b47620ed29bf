"""The normal form and the set of stable matchings, for a terminal or a notebook."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby, islice
from typing import TYPE_CHECKING

from market.display import Block, Table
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
# Without --list, the stable matchings are listed only if they are this few, and this small.
_FEW_MATCHINGS = 20
_FEW_PAIRS = 16


def normal_form_blocks(form: NormalForm, everything: bool = False) -> Iterator[Block]:
    """Yield what each pass deletes, then the lists that remain."""
    detailed = everything or is_small(form.market)
    yield f"Deleting unattractive alternatives ({form.market})"
    yield ""
    if form.impossible:
        entries = counted(form.impossible, "entry", "entries")
        yield f"First, {entries} went: not listed back, or for somebody with no place."
    shown = form.passes if detailed else form.passes[:_MOST_PASSES]
    for number, deletions in enumerate(shown, 1):
        yield f"Pass {number} deletes {counted(len(deletions), 'pair')}"
        if detailed:
            yield _indented(_deletion_lines(deletions))

    passes = counted(len(form.passes), "pass", "passes")
    pairs_left = counted(len(form.market.men.entries), "pair")
    yield ""
    yield f"After {passes}, the normal form has {pairs_left}."
    if detailed:
        for side in form.market.sides():
            yield side.label
            yield _lists_table(side)
    if form.unique:
        yield "It is a single matching, so that is the only stable matching."
    else:
        yield "There are several stable matchings. The tops of a side's lists are its best one."


def _deletion_lines(deletions: Pass) -> Iterator[str]:
    """Yield a line for each person who drops anybody in a pass."""
    by_person = groupby(
        deletions, key=lambda deletion: (deletion.side, deletion.person, deletion.admirer)
    )
    for (_, person, admirer), their_deletions in by_person:
        who = plain(person)
        dropped = [deletion.dropped for deletion in their_deletions]
        names = joined(dropped, most=len(dropped))
        yield f"{plain(admirer)} puts {who} first, so {who} drops {names}"


def stable_blocks(
    stable: StableMatchings, count: int, exact: bool, everything: bool = False
) -> Iterator[Block]:
    """Yield the count, the notable matchings, the rotations and the stable partners."""
    market = stable.market
    detailed = everything or is_small(market)
    matchings = counted(count, "stable matching")
    if not exact:
        matchings = f"At least {matchings}"
    yield f"{matchings}, {counted(len(stable.rotations), 'rotation')} ({market})"
    yield ""

    notable = {
        f"Best for the {market.men.label}": stable.men_optimal,
        f"Best for the {market.women.label}": stable.women_optimal,
        "Egalitarian": stable.egalitarian,
    }
    most_pairs = None if detailed else _MOST_PAIRS
    for title, matching in notable.items():
        yield f"{title} (ranks sum to {matching.rank_sum:,}):"
        yield _indented([pairs_text(matching, most_pairs)])

    if not stable.rotations or not detailed:
        return
    if everything or len(stable.rotations) <= _MOST_ROTATIONS:
        yield ""
        yield "Rotations:"
        yield _indented(_rotation_lines(stable))
    for side_name, partners in stable.partners.items():
        side, _ = market.sides(side_name)
        yield ""
        yield f"Stable partners of the {side.label}, best first:"
        yield _lists_table(partners)


def are_few(stable: StableMatchings, count: int, exact: bool) -> bool:
    """Whether there are several stable matchings, and they all fit on a screen."""
    are_small = len(stable.men_optimal.positions) <= _FEW_PAIRS
    return exact and 1 < count <= _FEW_MATCHINGS and are_small


def listing_blocks(stable: StableMatchings, most: int) -> Iterator[Block]:
    """Yield the first stable matchings, numbered."""
    yield ""
    yield "The stable matchings, with their sums of ranks:"
    lines = []
    for number, matching in enumerate(islice(stable, most), start=1):
        lines.append(f"{number}. {pairs_text(matching)} ({matching.rank_sum:,})")
    yield _indented(lines)


def _rotation_lines(stable: StableMatchings) -> Iterator[str]:
    """Yield a line for each rotation, numbered from 1, with those that must come just before it."""
    for position, rotation in enumerate(stable.rotations):
        change = f"{pairs_text(rotation.removes)} become {pairs_text(rotation.adds)}"
        line = f"{position + 1}. {change}"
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


def is_small(market: Market) -> bool:
    """Whether a market is shown in detail without --all."""
    return max(len(market.men), len(market.women)) <= _MOST_PEOPLE


def _indented(lines: Iterable[str]) -> Table:
    return Table([[f"  {line}"] for line in lines], header=False)


def _lists_table(lists: Mapping[Name, list[Name]]) -> Table:
    """Return a row such as "al: xi, yo" for each person."""
    rows = []
    for person, others in lists.items():
        names = ", ".join(str(other) for other in others)
        rows.append([f"  {person}:", names or "(nobody)"])
    return Table(rows, left=2, header=False)
