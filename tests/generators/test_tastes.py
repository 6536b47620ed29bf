"""Each kind of random market against its definition."""

import hashlib
import math
from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given
from scipy.stats import chisquare
from strategies import markets

from market import (
    MarketError,
    distance_market,
    is_stable,
    mallows_market,
    random_market,
    resample,
    school_market,
    simulate,
)
from market.generators import correlated, tastes


@pytest.mark.parametrize("length", [None, 3])
def test_people_prefer_the_nearer(length):
    market, rng = distance_market(12, 7, list_length=length, seed=4), np.random.default_rng(4)
    points = dict(zip([*market.men, *market.women], rng.random((19, 2)), strict=True))

    def nearest(person, others):
        return sorted(others, key=lambda other: math.dist(points[person], points[other]))

    for man, row in market.men.items():
        assert row == nearest(man, market.women)[:length]
    for woman, row in market.women.items():
        assert row == nearest(woman, [m for m in market.men if woman in market.men[m]])


@pytest.mark.parametrize("phi", [0.3, 0.7, 1])
@pytest.mark.parametrize("side", ["men", "women"])
def test_mallows_lists_have_mallows_distribution(phi, side):
    shape, dispersion = ((6000, 4), (phi, 0)) if side == "men" else ((4, 6000), (0, phi))
    lists = mallows_market(*shape, dispersion=dispersion, seed=2).sides(side)[0]
    seen = Counter(map(tuple, lists.values()))
    common = seen.most_common(1)[0][0]
    orders = list(permutations(common))
    swaps = [
        sum(order.index(a) > order.index(b) for a, b in combinations(common, 2)) for order in orders
    ]
    weights = phi ** np.array(swaps, float)
    assert (
        chisquare([seen[order] for order in orders], 6000 * weights / weights.sum()).pvalue > 0.001
    )


def test_no_dispersion_gives_one_order_however_short_the_lists():
    market = mallows_market(6, 5, dispersion=0, list_length=2, seed=1)
    assert len(set(map(tuple, market.men.values()))) == 1
    assert len({tuple(row) for row in market.women.values() if row}) == 1


@pytest.mark.parametrize("ties", ["lottery", "separate-lotteries"])
def test_schools_rank_by_class_and_then_by_lottery(ties):
    market = school_market(3000, 4, siblings=0.2, ties=ties, seed=1)
    schools = market.women
    classes = {
        school: dict(zip(schools[school], levels % 3, strict=True))
        for school, levels in zip(schools, schools.levels.reshape(4, -1), strict=True)
    }
    own = [sorted(classes[school][man] for school in schools) for man in market.men]
    assert {tuple(each) for each in own} == {(0, 1, 2, 2), (0, 2, 2, 2), (1, 2, 2, 2)}
    assert sum(each[0] == 0 for each in own) == pytest.approx(600, abs=70)
    rest = [
        [m for m in schools[w] if classes["w1"][m] == classes["w2"][m] == 2] for w in ("w1", "w2")
    ]
    assert (rest[0] == rest[1]) == (ties == "lottery")
    assert schools.capacity("w1") == 750


@pytest.mark.parametrize("draw", [distance_market, mallows_market, school_market])
def test_every_kind_takes_a_shape_and_follows_its_seed(draw):
    market = draw(30, 6, list_length=4, capacity=3)
    assert market == draw(30, 6, list_length=4, capacity=3, seed=market.seed)
    assert market != draw(30, 6, list_length=4, capacity=3, seed=market.seed + 1)
    assert market == market.drop_unreturned()
    assert (len(market.men.entries), market.women.capacity("w6")) == (120, 3)
    assert is_stable(market, simulate(market, "ada"), weak=True)
    with pytest.raises(MarketError, match="number of women"):
        draw(3, 0)


@given(markets(least=1))
def test_a_resample_holds_copies_of_the_men(market):
    sample = resample(market, seed=3)
    original = {name: name.split("/")[0] for name in sample.men}
    assert len(original) == len(market.men)
    for copy, man in original.items():
        assert (sample.men[copy], sample.men.capacity(copy)) == (
            market.men[man],
            market.men.capacity(man),
        )
    for woman, row in market.women.items():
        assert sample.women[woman] == [c for man in row for c in original if original[c] == man]


def test_resampling_is_with_replacement():
    sample = resample(distance_market(3000, 1, seed=1), seed=1)
    distinct = {name.split("/")[0] for name in sample.men}
    assert len(distinct) / 3000 == pytest.approx(1 - 1 / math.e, abs=0.02)


def test_the_command_line_chooses_tastes(cli):
    options = ["run", "--random", 9, "--tastes"]
    assert "Mallows, dispersion 0.2 and 1" in cli(*options, "mallows", "--dispersion", "0.2,1").out
    assert "separate lotteries" in cli(*options, "schools", "--ties", "separate-lotteries").out
    assert "correlated, popularity or schools" in cli(*options, "distance", "--correlation", 1).err
    assert "Did you mean 'mallows'" in cli(*options, "mallow").err


@pytest.mark.parametrize("by_compiled_code", [False, True])
@pytest.mark.parametrize(
    ("draw", "options", "digest"),
    [
        (distance_market, {"men": 900, "list_length": 3}, "aa0fae8f667fe75d"),
        (distance_market, {"men": 40000, "women": 50, "list_length": 1}, "2ea363c8b5583bba"),
        (distance_market, {"men": 60, "women": 40000, "list_length": 25}, "41ca4ffbc26eb226"),
        (distance_market, {"men": 300, "women": 200}, "bcadf0e2d5e4a784"),
        (distance_market, {"men": 300, "women": 200, "list_length": 90}, "6b445c8955e05a33"),
        (mallows_market, {"men": 40000, "women": 2, "list_length": 1}, "698de01a0ef50e8c"),
        (mallows_market, {"men": 800, "dispersion": (1, 0.99)}, "f557e6794a9d8034"),
        (
            mallows_market,
            {"men": 1024, "women": 700, "dispersion": (0.5, 0), "list_length": 4},
            "f787cc158d881643",
        ),
        (mallows_market, {"men": 9, "women": 1, "dispersion": 1}, "e24943dfe8513138"),
        (random_market, {"men": 40001, "women": 15, "correlation": (0.3, 0.9)}, "eb8cb0e50cca02f0"),
        (random_market, {"men": 4096, "women": 300, "correlation": 1}, "d4f4d7b2184e481e"),
    ],
)
def test_a_seed_draws_the_market_that_release_1e440c0_drew(
    draw, options, digest, by_compiled_code, monkeypatch
):
    for module in (correlated, tastes):
        monkeypatch.setattr(module, "worth_compiling", lambda _: by_compiled_code)
    sides = draw(**options, seed=11).sides()
    lists = b"".join(side.entries.astype("<i4").tobytes() for side in sides)
    assert hashlib.sha256(lists).hexdigest()[:16] == digest
