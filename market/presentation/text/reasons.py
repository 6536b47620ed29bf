"""Why a matching is unstable, inefficient, outside the core or not the one expected, in words."""

from market.errors import joined, plain
from market.mechanisms.efficiency import Move
from market.mechanisms.owners import owners_who_lose
from market.problem.matching import Matching
from market.problem.side import Name, Pair
from market.stability.blocking import unacceptable_pairs


def blocking_reason(matching: Matching, man: Name, woman: Name) -> str:
    """Return why each of a blocking pair wants the other."""
    his_reason = _why_wanted(matching, "men", man, woman)
    her_reason = _why_wanted(matching, "women", woman, man)
    return f"{his_reason}, and {her_reason}"


def differences(given: Matching, expected: Matching, label: str) -> list[str]:
    """Return "al has xi; DA gives yo." for each man whose partners differ. "DA" is the `label`."""
    sentences = []
    for man, partners in given.ranks["men"].items():
        expected_partners = expected.ranks["men"][man]
        if partners != expected_partners:
            has = joined(partners) or "nobody"
            should_have = joined(expected_partners) or "nobody"
            sentences.append(f"{plain(man)} has {has}; {label} gives {should_have}.")
    return sentences


def unacceptable_reason(matching: Matching, man: Name, woman: Name) -> str:
    """Return which of two partners does not list the other. It may be both."""
    reasons = []
    if matching.ranks["men"][man][woman] is None:
        reasons.append(f"{plain(man)} does not list {plain(woman)}")
    if matching.ranks["women"][woman][man] is None:
        reasons.append(f"{plain(woman)} does not list {plain(man)}")
    return " and ".join(reasons)


def _why_wanted(matching: Matching, side: str, person: Name, other: Name) -> str:
    """Return why a person would take another, such as "al prefers xi to yo"."""
    own_side, _ = matching.market.sides(side)
    partners = list(matching.ranks[side][person])  # best first
    if len(partners) < own_side.capacity(person):
        state = "has a free place" if partners else "is unmatched"
        return f"{plain(person)} {state} and lists {plain(other)}"
    return f"{plain(person)} prefers {plain(other)} to {plain(partners[-1])}"


# Efficiency, individual rationality and the core. Options that were tied count as equal here,
# however a lottery broke the tie.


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
