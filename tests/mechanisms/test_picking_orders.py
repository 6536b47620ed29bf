"""Efficient matchings and their picking orders, against the definitions."""

import json
from collections import Counter
from fractions import Fraction
from itertools import permutations
from pathlib import Path

import pytest
from hypothesis import given, settings
from reference import all_matchings, literal_blocking_pairs
from strategies import tied_markets

from market import (
    Market,
    MarketError,
    Matching,
    assign,
    efficient_matchings,
    is_individually_rational,
    popularity_market,
    random_market,
    read_market,
    trace,
    write_market,
    write_matching,
)
from market.mechanisms.owners import blocking_coalition
from market.mechanisms.picking_orders import order_text, picking_order
from market.presentation.text.efficient import efficient_json


def undominated(market):
    """Return the matchings that no other improves on, by the lists with their ties broken."""

    def ranks(pairs):
        school_of = dict(pairs)
        return [[*listed, None].index(school_of.get(name)) for name, listed in market.men.items()]

    by_ranks = {tuple(ranks(pairs)): frozenset(pairs) for pairs in all_matchings(market)}
    return {
        pairs
        for own, pairs in by_ranks.items()
        if not any(other != own and all(map(int.__le__, other, own)) for other in by_ranks)
    }


def picked(market, order):
    seats = Counter({school: market.women.capacity(school) for school in market.women})
    pairs = set()
    for student in filter(market.men.capacity, order):
        for school in market.men[student]:
            if seats[school] and student in market.women[school]:
                seats[school] -= 1
                pairs.add((student, school))
                break
    return frozenset(pairs)


@settings(max_examples=300)
@given(tied_markets())
def test_the_list_its_orders_and_its_chances(case):
    market, _ = case
    matchings = efficient_matchings(market)
    assert Counter(frozenset(each.pairs) for each in matchings) == Counter(undominated(market))
    outcomes = [picked(market, order) for order in permutations(market.men)]
    for matching in matchings:
        assert picked(market, matching.order) == set(matching.pairs)
        assert matching.chance == Fraction(outcomes.count(set(matching.pairs)), len(outcomes))

    found = efficient_json(matchings)
    for student in market.men:
        for school in market.women:
            share = Fraction(sum((student, school) in each for each in outcomes), len(outcomes))
            assert found["chances"][student].get(school, "0") == str(share)
        placed = sum(map(Fraction, found["chances"][student].values()))
        assert placed + Fraction(found["unplaced"][student]) == 1


@settings(max_examples=300)
@given(tied_markets())
def test_the_verdicts_on_each(case):
    market, _ = case
    matchings = efficient_matchings(market)
    for matching, card in zip(matchings, efficient_json(matchings)["matchings"], strict=True):
        assert card["stable"] == (not literal_blocking_pairs(market, matching.pairs))
        if market.housing:
            assert card["individually_rational"] == is_individually_rational(market, matching)
        if "in_core" in card:
            assert card["in_core"] == (not blocking_coalition(matching))


@given(tied_markets(most=4))
def test_a_matching_has_an_order_exactly_if_it_is_efficient(case):
    market, _ = case
    efficient = undominated(market)
    for pairs in all_matchings(market, acceptable_only=len(market.men) > 3):
        order = picking_order(Matching(market, pairs))
        if frozenset(pairs) in efficient:
            assert sorted(order) == sorted(market.men) and picked(market, order) == set(pairs)
        else:
            assert order is None


def test_bogomolnaia_and_moulins_chances(cli):
    """The example of their 2001 paper, "A new solution to the random assignment problem"."""
    lists = {1: [*"abcd"], 2: [*"abcd"], 3: [*"badc"], 4: [*"badc"]}
    write_market(Market(lists, {house: [1, 2, 3, 4] for house in "abcd"}), "m.json")
    rows = [line.split() for line in cli("efficient", "m.json").out.splitlines()]
    assert ["1", "5/12", "1/12", "5/12", "1/12", "0"] in rows
    assert ["4", "1/12", "5/12", "1/12", "5/12", "0"] in rows


@pytest.mark.parametrize("mechanism", ["ttc", "boston", "least-rank"])
def test_check_gives_the_whole_order_in_a_large_market(cli, mechanism):
    market = popularity_market(600, 40, list_length=5, capacity=13, seed=1)
    outcome = assign(market, mechanism)
    write_market(market, "m.json")
    write_matching(outcome, "a.csv")
    _, order = cli("check", "m.json", "a.csv").out.rstrip(".\n").split("in the order ")
    again = cli("assign", "m.json", "--mechanism", "serial", "--order", order, "--json").json
    assert list(map(tuple, again["serial"]["pairs"])) == outcome.pairs


def test_with_ties_the_text_says_what_it_goes_by(cli):
    Path("m.txt").write_text("al: xi = yo\n\nxi: al\nyo: al\n")
    listed = ("--ties", "listed")
    text = cli("efficient", "m.txt", *listed).out
    assert "All this goes by the ties as they were broken" in text
    assert "Nobody ever gets yo." in text
    for school, words, order in [("xi", "in the order al", ["al"]), ("yo", "no picking", None)]:
        Path("a.csv").write_text(f"al,{school}")
        last_line = cli("check", "m.txt", "a.csv", *listed).out.splitlines()[-1]
        assert last_line.startswith("With the ties as they were broken") and words in last_line
        assert (
            f'"order": {json.dumps(order)}' in cli("check", "m.txt", "a.csv", *listed, "--json").out
        )

    Path("m.txt").write_text("al: xi\nbo: xi\n\nxi: al = bo\n")
    assert "Stability goes by the ties as they were broken" in cli("efficient", "m.txt").out


def test_houses_are_judged_by_their_owners(cli):
    Path("m.txt").write_text("una (owns red): blue > red\nvic (owns blue): blue > red\n")
    rows = [line.split() for line in cli("efficient", "m.txt").out.splitlines()]
    assert ["1.", "blue", "red", "una,", "vic", "1/2", "no", "no"] in rows
    assert ["2.", "red", "blue", "vic,", "una", "1/2", "yes", "yes"] in rows


def test_eight_alike_have_a_matching_for_each_order():
    matchings = efficient_matchings(random_market(8, correlation=1, seed=0))
    assert len(matchings) == 40_320 and matchings[-1].chance == Fraction(1, 40_320)
    assert "1. m8 takes" in trace(matchings[-1])


def test_an_order_with_commas_in_its_names_can_be_pasted_back(cli):
    names = ["Roe, Ida", '"Al" Wu', "bo"]
    write_market(Market(dict.fromkeys(names, ("x", "y")), {"x": names, "y": names}), "m.json")
    for matching in efficient_matchings(read_market("m.json")):
        order = order_text(matching.order)
        assert order in cli("efficient", "m.json").out
        serial = cli("assign", "m.json", "--mechanism", "serial", "--order", order, "--json").json
        assert serial["serial"]["order"] == list(matching.order)


def test_a_long_list_is_cut_short_unless_all_are_asked_for(cli):
    command = ("efficient", "--random", 7, "--correlation", 1)
    text = cli(*command).out
    assert text.count("1/5040") == 1000 and "Add --all to see all 5,040." in text
    assert cli(*command, "--all").out.count("1/5040") == 5040


def test_refusals():
    with pytest.raises(MarketError, match="the limit is 9 men, and this market has 10"):
        efficient_matchings(random_market(10))
    with pytest.raises(MarketError, match="one place"):
        efficient_matchings(random_market(3, men_capacity=2))
