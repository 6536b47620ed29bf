"""Houses share one order, and behave as if each had its own copy."""

import json
import random
from importlib import import_module

import numpy as np
import pytest

from market import Market, MarketError, Matching, assign, is_individually_rational, read_market
from market.mechanisms.owners import blocking_coalition
from market.problem.market import assemble

OWNERS = 20_000


def small_market(seed):
    rng = random.Random(seed)
    people = [f"p{number}" for number in range(rng.randint(1, 7))]
    houses = [f"h{number}" for number in range(rng.randint(1, 7))]
    owning = rng.sample(people, rng.randint(0, min(len(people), len(houses))))
    lists = {person: rng.sample(houses, rng.randint(0, len(houses))) for person in people}
    owners = dict(zip(owning, houses, strict=False))
    return Market.from_owners(lists, owners, vacant=houses[len(owning) :], seed=seed)


def written_out(market):
    """Return the market with an ordinary list for each house."""
    housing = market.housing
    lists = {house: [housing.order] for house in housing.houses}
    for owner, house in housing.owned.items():
        lists[house] = [owner, [person for person in housing.order if person != owner]]
    houses = Market(dict(market.men), lists, ties="listed").women
    return assemble(market.men, houses, None, "")


def assert_same(ours, theirs):
    assert dict(ours) == dict(theirs)
    assert ours.has_ties == theirs.has_ties
    assert np.array_equal(ours.entries, theirs.entries)
    assert np.array_equal(ours.levels, theirs.levels)


def test_the_houses_are_as_if_written_out():
    for seed in range(300):
        market = small_market(seed)
        plain = written_out(market)
        assert_same(market.women, plain.women)
        assert_same(market.drop_unreturned().women, plain.drop_unreturned().women)
        houses = plain.women.owners()
        ranks = plain.women.ranks(houses, plain.women.entries)
        assert np.array_equal(market.women.ranks(houses, plain.women.entries), ranks)
        best_tied = plain.women.best_tied(houses, ranks)
        assert np.array_equal(market.women.best_tied(houses, ranks), best_tied)
        assert assign(market, "ttc").pairs == assign(plain, "ttc").pairs


@pytest.mark.parametrize("mechanism", ["da", "ada", "boston", "adaptive-boston"])
def test_shorter_lists_for_the_houses_change_no_run(monkeypatch, mechanism):
    monkeypatch.setattr(import_module("market.mechanisms.assign"), "_MOST_ENTRIES_OF_HOUSES", 0)
    for seed in range(50):
        market = small_market(seed)
        ours = assign(market, mechanism)
        theirs = assign(written_out(market), mechanism)
        assert ours.market is market
        assert (ours.met, ours.counts, ours.ranks) == (theirs.met, theirs.counts, theirs.ranks)


def ring():
    """Return lists and owners. Each wants the next one's house."""
    lists = {f"p{number}": [f"h{(number + 1) % OWNERS}"] for number in range(OWNERS)}
    return lists, {f"p{number}": f"h{number}" for number in range(OWNERS)}


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["txt", "csv", "json"])
def test_many_owners_trade(tmp_path, ending):
    lists, owners = ring()
    rows = [(person, owners[person], wish) for person, (wish,) in lists.items()]
    texts = {
        "txt": "\n".join("{} (owns {}): {}".format(*row) for row in rows),
        "csv": "\n".join(["name,owns,choice 1", *map(",".join, rows)]),
        "json": json.dumps({"men": lists, "owners": owners}),
    }
    path = tmp_path / f"houses.{ending}"
    path.write_text(texts[ending])
    market = read_market(path)
    assert assign(market, "ttc").pairs == [(person, wish) for person, _, wish in rows]
    assert is_individually_rational(market, assign(market, "da"))


def test_a_coalition_may_have_everybody():
    lists, owners = ring()
    market = Market.from_owners(lists, owners)
    assert len(blocking_coalition(Matching(market, owners))) == OWNERS


def test_writing_out_too_many_lists_is_refused_with_the_cause():
    with pytest.raises(MarketError, match="each of the 20,000 houses to list all 20,000 people"):
        _ = Market.from_owners(*ring()).women.entries


def test_too_many_unlisted_houses_are_refused_before_they_are_listed(tmp_path):
    path = tmp_path / "houses.txt"
    path.write_text("\n".join(f"p{number} (owns h{number}): h0" for number in range(OWNERS)))
    with pytest.raises(MarketError, match="people would hold 400,000,000 entries"):
        read_market(path, unlisted="last")
