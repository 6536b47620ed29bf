"""Whether a matching is efficient, individually rational and in the core, and why not, in words.

Options that were tied count as equal here, however a lottery broke the tie.
"""

from market.errors import joined, plain
from market.mechanisms.efficiency import Move
from market.mechanisms.owners import owners_who_lose
from market.problem.matching import Matching
from market.problem.side import Pair
from market.stability.blocking import unacceptable_pairs


def trade_reason(trade: list[Move]) -> str:
    """Return "al could leave xi for yo and bo could take xi; nobody loses"."""
    return f"{joined(_move_text(move) for move in trade)}; nobody loses"


def _move_text(move: Move) -> str:
    if move.old is None:
        return f"{move.student} could take {move.new}"
    if move.new is None:
        return f"{move.student} could leave {move.old}"
    return f"{move.student} could leave {move.old} for {move.new}"


def staying_out_reasons(matching: Matching) -> list[str]:
    """Return why each person of a housing market who loses by the matching would stay out."""
    housing = matching.market.housing
    owned = housing.owned if housing else {}
    house_of = dict(matching.pairs)
    reasons = {}
    for person, house in unacceptable_pairs(matching.market, matching):
        reasons[person] = f"{person} does not list {house}"
    for person in owners_who_lose(matching):
        if person in house_of:
            reasons[person] = f"{person} owns {owned[person]}, and prefers it to {house_of[person]}"
        else:
            reasons[person] = f"{person} owns {owned[person]}, but gets no house"
    return [plain(reason) for reason in reasons.values()]


def coalition_reason(coalition: list[Pair]) -> str:
    """Return how some owners would do better among themselves."""
    if len(coalition) == 1:
        person, house = coalition[0]
        return f"{plain(person)} would rather keep {plain(house)}"
    people = joined(person for person, _ in coalition)
    gains = joined(f"{person} gets {house}" for person, house in coalition)
    return f"{people} could trade among themselves, so that {gains}"
