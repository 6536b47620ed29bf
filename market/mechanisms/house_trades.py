"""Top trading cycles among houses, as "you request my house, I get your turn".

    the first in the order who remains asks for his best remaining house
    if its owner remains, the owner gets the turn, and asks in the same way
    if it has no owner left, everybody in the chain gets the house that he asked for
    if its owner is already in the chain, those from the owner on get theirs

It ends as TTC does (Abdulkadiroglu and Sonmez 1999, "House allocation with existing tenants"). TTC
moves every vacant house's pointer at each step, and this reads each person's list only once.
"""

from market.mechanisms.schools import open_schools
from market.problem.housing import HouseSide
from market.problem.market import Market


def house_trades(market: Market, houses: HouseSide) -> list[tuple[int, int]]:
    """Return each person who gets a house, with that house, by position."""
    # Best last, so that a house that has gone is quick to cross off.
    wishes = [choices[::-1] for choices in open_schools(market)]
    owner_of = dict(enumerate(houses.owner_of.tolist()))
    remaining = set(range(len(market.men)))
    taken: set[int] = set()
    pairs = []
    for first in houses.order.tolist():
        chain = [first]  # each has asked for the house of the next
        place_in_chain = {first: 0}
        while first in remaining:
            person = chain[-1]
            while wishes[person] and wishes[person][-1] in taken:
                wishes[person].pop()
            if not wishes[person]:
                remaining.remove(chain.pop())
                continue

            owner = owner_of.get(wishes[person][-1])
            if owner is None or owner not in remaining:
                owner = first  # he has first claim to a house with no owner
            if owner not in place_in_chain:
                place_in_chain[owner] = len(chain)
                chain.append(owner)
                continue

            while len(chain) > place_in_chain[owner]:
                trader = chain.pop()
                house = wishes[trader][-1]
                pairs.append((trader, house))
                taken.add(house)
                remaining.remove(trader)
    return pairs
