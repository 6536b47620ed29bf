"""Why a matching is unstable, in words."""

from market.analysis.stability import blocking_pairs, unacceptable_pairs
from market.errors import plain
from market.problem.matching import Matching
from market.problem.side import Name, Pair


def instabilities(matching: Matching, *, weak: bool = False) -> dict[str, dict[Pair, str]]:
    """Return the "blocking" and the "unacceptable" pairs, each with its reason."""
    market = matching.market
    blocking = {}
    for man, woman in blocking_pairs(market, matching, weak=weak):
        his, hers = _gain(matching, "men", man, woman), _gain(matching, "women", woman, man)
        blocking[man, woman] = f"{his}, and {hers}"
    unacceptable = {
        (man, woman): " and ".join(
            f"{plain(person)} does not list {plain(other)}"
            for side, person, other in (("men", man, woman), ("women", woman, man))
            if matching.ranks[side][person][other] is None
        )
        for man, woman in unacceptable_pairs(market, matching)
    }
    return {"blocking": blocking, "unacceptable": unacceptable}


def _gain(matching: Matching, side: str, person: Name, other: Name) -> str:
    partners = list(matching.ranks[side][person])
    if len(partners) < matching.market.sides(side)[0].capacity(person):
        state = "has a free place" if partners else "is unmatched"
        return f"{plain(person)} {state} and lists {plain(other)}"
    return f"{plain(person)} prefers {plain(other)} to {plain(partners[-1])}"
