"""Housing markets against brute force, a literal version of the rules, and a published example."""

import random
from itertools import combinations, permutations, product

import pytest

from market import (
    Market,
    MarketError,
    Matching,
    assign,
    is_efficient,
    is_individually_rational,
    manipulate,
    resample,
)
from market.mechanisms.owners import blocking_coalition


def is_blocked(lists, houses):
    """Whether some owners can share out their own houses so that none loses and one gains."""
    people = range(len(lists))
    for size in range(1, len(lists) + 1):
        for group in combinations(people, size):
            for shared in permutations(group):
                gains = [
                    lists[person].index(houses[person]) - lists[person].index(house)
                    for person, house in zip(group, shared, strict=True)
                ]
                if min(gains) >= 0 and max(gains) > 0:
                    return True
    return False


def exchanges():
    """Every market of three owners, and some of four and five. Person i owns house i."""
    yield from product(permutations(range(3)), repeat=3)
    rng = random.Random(1)
    for size in [4] * 25 + [5] * 4:
        yield [rng.sample(range(size), size) for _ in range(size)]


def test_ttc_finds_the_one_outcome_in_the_core():
    for seed, lists in enumerate(exchanges()):
        people = range(len(lists))
        market = Market.from_owners(dict(enumerate(lists)), {i: i for i in people}, seed=seed)
        core = [houses for houses in permutations(people) if not is_blocked(lists, houses)]
        assert [assign(market, "ttc").pairs] == [list(enumerate(houses)) for houses in core]


def test_a_coalition_is_found_whenever_one_blocks():
    for lists in list(exchanges())[::9]:
        people = range(len(lists))
        market = Market.from_owners(dict(enumerate(lists)), {i: i for i in people})
        for houses in list(permutations(people))[:24]:
            coalition = dict(blocking_coalition(Matching(market, list(enumerate(houses)))))
            assert bool(coalition) == is_blocked(lists, houses)
            assert set(coalition) == set(coalition.values())
            for person, house in coalition.items():
                assert lists[person].index(house) <= lists[person].index(houses[person])


def you_request_my_house_i_get_your_turn(lists, owners, order):
    """Abdulkadiroglu and Sonmez's other algorithm, which they prove to have TTC's outcome."""
    owner_of = {house: person for person, house in owners.items()}
    given = {}
    line = list(order)
    chain = []  # who has asked for what, while waiting for its owner to move
    while line:
        person = line[0]
        house = next((each for each in lists[person] if each not in given.values()), None)
        tenant = owner_of.get(house)
        chain.append((person, house))
        askers = [asker for asker, _ in chain]
        if tenant in line and tenant not in askers:
            line.remove(tenant)
            line.insert(0, tenant)
            continue
        start = askers.index(tenant) if tenant in askers else len(chain) - 1
        for asker, wanted in chain[start:]:
            line.remove(asker)
            if wanted is not None:
                given[asker] = wanted
        chain = []
    return given


def test_with_newcomers_and_vacancies_ttc_is_the_rule_for_existing_tenants():
    rng = random.Random(2)
    for _ in range(300):
        people = [f"p{i}" for i in range(rng.randint(1, 6))]
        houses = [f"h{i}" for i in range(rng.randint(1, 6))]
        owners = dict(zip(people[: rng.randint(0, 6)], houses, strict=False))
        lists = {person: rng.sample(houses, rng.randint(0, len(houses))) for person in people}
        order = rng.sample(people, len(people))
        market = Market.from_owners(lists, owners, order=order)
        for person, house in owners.items():
            if house not in lists[person]:
                lists[person].append(house)
        outcome = assign(market, "ttc")
        assert dict(outcome.pairs) == you_request_my_house_i_get_your_turn(lists, owners, order)
        assert is_individually_rational(market, outcome) and is_efficient(market, outcome)


@pytest.mark.parametrize(
    ("pairs", "rational"),
    [
        ([("una", "red"), ("vic", "blue")], True),
        ([("una", "blue"), ("vic", "red")], True),  # una does not mind
        ([("una", "green"), ("vic", "blue")], False),
        ([("vic", "red")], False),
        ([("una", "red"), ("vic", "blue"), ("zed", "green")], False),  # zed does not list it
    ],
)
def test_individual_rationality(pairs, rational):
    lists = {"una": [["red", "blue"], "green"], "vic": ["red"], "zed": ["red"]}
    for seed in range(4):
        market = Market.from_owners(lists, {"una": "red", "vic": "blue"}, seed=seed)
        assert is_individually_rational(market, pairs) == rational


def test_one_lottery_follows_the_seed_and_serves_every_vacant_house():
    lists = {person: ["x", "y", "z"] for person in "abc"}
    orders = set()
    for seed in range(30):
        market = Market.from_owners(lists, {}, seed=seed)
        order = market.housing.order
        assert market.seed == seed
        assert dict(assign(market, "ttc").pairs) == dict(zip(order, "xyz", strict=True))
        assert assign(market, "serial", seed=seed).order == order
        orders.add(order)
    assert len(orders) == 6
    given = Market.from_owners(lists, {}, order=["c", "a", "b"])
    assert given.seed is None and assign(given, "serial").order == ("c", "a", "b")


@pytest.mark.parametrize(
    ("owners", "options", "message"),
    [
        ({"una": "red", "vic": "red"}, {}, "both own 'red'"),
        ({"red": "una"}, {}, "'red' owns a house but has no list"),
        ({"una": ["red", "blue"]}, {}, "may own one house"),
        ({"una": "Red"}, {}, "'Red' and 'red' may be one house"),
        ({"una": "red"}, {"vacant": []}, "'blue' is not one of the houses"),
        ({"una": "red"}, {"vacant": ["red", "blue"]}, "cannot be vacant"),
        ({"una": "red"}, {"order": ["una"]}, "not so 'vic'"),
        (["red"], {}, "must be a dictionary"),
    ],
)
def test_bad_owners(owners, options, message):
    with pytest.raises(MarketError, match=message):
        Market.from_owners({"una": ["blue", "red"], "vic": ["red"]}, owners, **options)


def test_what_makes_no_sense_with_owners_is_refused():
    market = Market.from_owners({"una": ["blue"], "vic": ["red"]}, {"una": "red", "vic": "blue"})
    with pytest.raises(MarketError, match="cannot lie"):
        manipulate(market, "red")
    with pytest.raises(MarketError, match="only one owner"):
        resample(market)
    assert market != Market(dict(market.men), dict(market.women))
