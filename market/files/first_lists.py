"""The first lists of a side as people would write them, so that a reading can be checked."""

from market.errors import counted, plain
from market.problem.side import Side
from market.problem.ties import typed_ranks

_PEOPLE_SHOWN = 2
_NAMES_SHOWN = 10


def first_lists(side: Side) -> list[str]:
    """Return lines such as `ivo: Heat > Optics = Waves`, with ties as they were typed."""
    people = range(min(len(side), _PEOPLE_SHOWN))
    return [_line(side, person) for person in people]


def _line(side: Side, person: int) -> str:
    text = _list(side, person) or "(nobody)"
    places = int(side.capacities[person])
    if places != 1:
        text += f"  ({counted(places, 'place')})"
    return plain(f"{side.names[person]}: {text}")


def _list(side: Side, person: int) -> str:
    row = side.row(person)
    # A lottery has shuffled each tie, so its members go back in the order of their side.
    entries = sorted(zip(typed_ranks(side, person), row.tolist(), strict=True))

    names_by_rank: dict[int, list[str]] = {}
    for rank, other in entries[:_NAMES_SHOWN]:
        names_by_rank.setdefault(rank, []).append(str(side.others[other]))
    ties = [" = ".join(names) for names in names_by_rank.values()]
    text = " > ".join(ties)
    if len(row) > _NAMES_SHOWN:
        text += f" ... ({len(row):,} in all)"
    return text
