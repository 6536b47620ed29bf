"""Popularity lists, against their definition."""

import hashlib
import math
from collections import Counter
from itertools import permutations

import numpy as np
import pytest
from scipy.stats import chisquare, spearmanr

from market import MarketError, popularity_market, simulate
from market.generators import popularity


@pytest.mark.parametrize("draw", [popularity._draw_by_racing, popularity._draw_by_repeating])
@pytest.mark.parametrize(
    ("women", "length", "skew"), [(6, 3, 0), (6, 3, 1), (9, 2, 2), (5, 4, 0.5)]
)
def test_lists_are_drawn_in_order_without_replacement(draw, women, length, skew):
    weights = np.arange(1.0, women + 1) ** -skew
    lists = draw(np.random.default_rng(1), weights, 200_000, length)
    seen = Counter(map(tuple, lists.tolist()))
    observed = []
    expected = []
    for order in permutations(range(women), length):
        left = [weights.sum() - weights[list(order[:place])].sum() for place in range(length)]
        expected.append(len(lists) * math.prod(weights[list(order)] / left))
        observed.append(seen[order])
    assert chisquare(observed, expected).pvalue > 0.001


def test_the_most_popular_woman_is_anybody_and_women_rank_their_suitors():
    favourites = set()
    for seed in range(5):
        market = popularity_market(400, 30, list_length=3, skew=2, correlation=1, seed=seed)
        favourites.add(int(market.women.lengths.argmax()))
        for woman, her_list in market.women.items():
            assert set(her_list) == {man for man in market.men if woman in market.men[man]}
        first, second = sorted(market.women.values(), key=len)[-2:]
        assert [man for man in first if man in second] == [man for man in second if man in first]
    assert len(favourites) > 1


def test_with_no_correlation_women_do_not_agree():
    market = popularity_market(500, 2, seed=1)
    assert abs(spearmanr(*(np.argsort(market.women.row(woman)) for woman in (0, 1)))[0]) < 0.15


def test_a_large_market_fills_every_place():
    market = popularity_market(90_000, 2000, list_length=10, capacity=36, correlation=0.75, seed=1)
    assert 150 < market.women.lengths.min() < 250
    assert 9000 < market.women.lengths.max() < 11_000
    assert len(simulate(market, engine="compiled").positions) == 72_000


def test_the_steepest_skew_needs_no_more_draws():
    market = popularity_market(2000, 5000, list_length=50, skew=20, seed=1)
    assert all(len(set(row)) == 50 for row in market.men.values())


@pytest.mark.parametrize(("length", "digest"), [(4, "a4a200e073efbaf1"), (40, "6d9fab5e2b5b3a77")])
def test_a_seed_keeps_drawing_the_same_market(length, digest):
    sides = popularity_market(7000, 100, list_length=length, correlation=0.5, seed=11).sides()
    lists = b"".join(side.entries.astype("<i4").tobytes() for side in sides)
    assert hashlib.sha256(lists).hexdigest()[:16] == digest


@pytest.mark.parametrize(
    "bad", [{"skew": -1}, {"skew": 21}, {"skew": "a"}, {"correlation": (0, 1)}]
)
def test_bad_values_are_refused(bad):
    with pytest.raises(MarketError, match=next(iter(bad))):
        popularity_market(5, **bad)


def test_the_commands_take_it(cli):
    options = ["--tastes", "popularity", "--list-length", 2]
    expected = simulate(popularity_market(30, list_length=2, skew=1.5, seed=0)).proposals
    assert (
        cli("run", "--random", 30, *options, "--skew", 1.5, "--json").json["proposals"] == expected
    )
    swept = cli("sweep", "--size", 30, *options, "--skew", "0,2", "--runs", 2, "--json").json
    assert [row["skew"] for row in swept["summary"]] == [0, 0, 2, 2]
    assert "--tastes popularity" in cli("run", "--random", 5, "--skew", 1).err
