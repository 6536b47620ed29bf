"""The core, against a linear programme; and objections, against their definition."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_wages import core_by_linear_programme, literal_blocks, literal_to_beat, specs

from market import MarketError, WageMarket, core, random_wage_market, simulate


def wage_range(spec, spans, pair):
    """Return a pair's range of wages, from the payoffs of whichever of them has one place."""
    man, woman = pair
    if spec.places["women"][woman] == 1:
        return tuple(float(spec.floors[pair]) + gain for gain in spans[woman])
    return tuple(float(spec.values[pair]) - profit for profit in reversed(spans[man]))


@settings(max_examples=150)
@given(specs(both_sides=False))
def test_the_core_is_the_linear_programmes(spec):
    found = core(spec.market())
    surplus, spans = core_by_linear_programme(spec)
    assert found.surplus == pytest.approx(surplus)
    assert float(sum(spec.surplus(pair) for pair in found.pairs)) == found.surplus
    for pair in found.pairs:
        expected = wage_range(spec, spans, pair)
        assert (found.lowest[pair], found.highest[pair]) == pytest.approx(expected, abs=1e-9)
    assert found.check(found.lowest) is None
    assert found.check(found.highest) is None

    # A run may end with other pairs, which tie with these.
    for pair, span in found.ranges(simulate(spec.market())).items():
        assert span == pytest.approx(wage_range(spec, spans, pair), abs=1e-9)


@pytest.mark.parametrize("side", ["men", "women"])
def test_nobody_bids_against_themselves(side):
    found = core(WageMarket([[10]], capacities={side: 3}))
    assert found.ranges(found.pairs) == {(0, 0): (0, 10)}


@settings(max_examples=200)
@given(specs(both_sides=False), st.randoms(use_true_random=True))
def test_an_objection_is_found_just_when_there_is_one(spec, rng):
    found = core(spec.market())
    wages = {}
    for pair in found.pairs:
        if rng.random() < 0.9:
            extreme = Fraction(str(rng.choice([found.lowest, found.highest])[pair]))
            wages[pair] = extreme + rng.choice([0, 0, 0, -1, 1]) * Fraction(1, 1000)
    objection = found.check({pair: float(wage) for pair, wage in wages.items()})

    unwilling = [p for p, wage in wages.items() if not spec.floors[p] <= wage <= spec.values[p]]
    if unwilling:
        assert (objection.man, objection.woman) in unwilling
        assert objection.wage is None
    elif objection:
        assert literal_blocks(spec, wages, objection[:2], Fraction(str(objection.wage)))
    else:
        for pair in spec.values:
            hers = literal_to_beat(spec, wages, pair[1]) or 0
            just_enough = spec.floors[pair] + hers + Fraction(1, 10**6)
            assert not literal_blocks(spec, wages, pair, just_enough)


@pytest.mark.parametrize("propose", ["men", "women"])
@pytest.mark.parametrize("places", [{}, {"capacity": 2}, {"men_capacity": 2}])
def test_a_run_ends_within_some_steps_of_the_proposers_end_of_the_core(propose, places):
    for seed in range(15):
        market = random_wage_market(4, 3 + seed % 3, correlation=0.3, step=5, seed=seed, **places)
        found = core(market)
        run = simulate(market, "ada", propose=propose)
        slack = 5 * len(found.pairs)
        assert 0 <= found.surplus - run.surplus <= slack
        for pair, (low, high) in found.ranges(run.pairs).items():
            assert abs(run.wages[pair] - (low if propose == "men" else high)) <= slack


def test_the_published_example():
    found = core(WageMarket([[12, 4, 2], [8, 7, 6], [7, 5, 2]]))
    assert found.surplus == 23
    assert found.lowest == {(0, 0): 3, (1, 2): 0, (2, 1): 1}
    assert found.highest == {(0, 0): 12, (1, 2): 4, (2, 1): 5}
    objection = found.check({(0, 0): 12, (1, 2): 0, (2, 1): 1})
    assert objection[:3] == (0, 1, 2.5)
    assert "the profit of 0 would be 1.5, not 0" in str(objection)


def test_pairs_that_tie_with_the_best_have_ranges_and_others_do_not():
    found = core(WageMarket([[5, 5, 0], [5, 5, None]]))
    for pairs in ([(0, 0), (1, 1)], [(0, 1), (1, 0)]):
        assert found.ranges(pairs) == dict.fromkeys(pairs, (0, 5))
    assert (0, 2) not in found.ranges([(0, 2), (1, 0)])
    assert "cannot form" in str(found.check({(1, 2): 0}))


@pytest.mark.parametrize(
    ("wages", "words"),
    [
        ([(0, 0)], "Give the wages as"),
        ({(0, 5): 1}, "5 is not one of the workers"),
        ({(0, 0): "3"}, "must be a number"),
        ({(0, 0): 1, (0, 1): 1}, "capacity of 1"),
    ],
)
def test_a_bad_answer_gets_a_clear_error(wages, words):
    with pytest.raises(MarketError, match=words):
        core(WageMarket([[5, 5]])).check(wages)


def test_capacities_on_both_sides_are_refused():
    with pytest.raises(MarketError, match="both sides"):
        core(WageMarket([[1]], capacities={"men": 2, "women": 2}))
