"""Standing and the league table, against a literal version of their rules."""

import gc
import math
import tracemalloc
import weakref
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import literal_run
from strategies import markets, sides

from market import (
    Market,
    MarketError,
    Standing,
    example,
    random_market,
    read_sweep,
    simulate,
    sweep,
)
from market.problem.shared_side import SharedSide
from market.simulation.kernel.cache import cache_latest
from market.simulation.machinery import standing
from market.simulation.machinery.specs import as_policy, policy_label
from market.simulation.machinery.standing import standings

slopes = st.sampled_from([0, 0.3, 1, 1.5, 4, 1e308])
gaps = st.sampled_from([0, 0, 0.1, 0.25, 0.5, 1, -0.25, -1, 1e308])


def literal_standings(men, women):
    demand = {}
    for woman in women:
        points = sum(len(women) - men[man].index(woman) for man in men if woman in men[man])
        demand[woman] = Fraction(points, women.capacity(woman) or 1)
    return {w: sum(demand[other] > demand[w] for other in women) / len(women) for w in women}


def check_both_engines(market, propose, terms_of):
    table = literal_standings(*market.sides(propose))
    shares = {w: min(max(1 - slope * table[w] - gap, 0), 1) for w, (slope, gap) in terms_of.items()}
    messages, _ = literal_run(market, propose, shares)
    policies = {woman: Standing(*terms) for woman, terms in terms_of.items()}
    if len(set(policies.values())) == 1:
        (policies,) = set(policies.values())
    agents = simulate(market, policies, propose=propose)
    compiled = simulate(market, policies, propose=propose, engine="compiled")
    assert set(agents.log) == messages
    assert (compiled.counts, compiled.pairs) == (agents.counts, agents.pairs)


@settings(max_examples=80)
@given(markets(most=8), sides, st.lists(st.tuples(slopes, gaps), min_size=1, max_size=3))
def test_both_engines_follow_the_rule(market, propose, terms):
    receivers = market.sides(propose)[1]
    terms_of = {name: terms[i % len(terms)] for i, name in enumerate(receivers)}
    check_both_engines(market, propose, terms_of)


@pytest.mark.parametrize("terms", [(1, 0.05), (1, 0.15), (0.5, 0.1), (1.5, -0.2), (1, 0.3)])
def test_both_engines_round_alike_at_halves_and_near_0(terms):
    # With ten a side, these shares come to half a man or to nobody, give or take the last digit.
    drawn = random_market(12, 10, correlation=0.8, seed=1)
    market = Market(dict(drawn.men), {woman: men[:10] for woman, men in drawn.women.items()})
    check_both_engines(market, "men", dict.fromkeys(market.women, terms))


def test_a_mix_with_other_families_is_the_same_on_both_engines():
    market = random_market(20, 10, correlation=0.6, capacity=2, seed=2)
    kinds = ["standing:1.5:-0.1", "margin:0.1:2", "partial:0.5", "da", "ada"]
    mix = dict(zip(market.women, 2 * kinds, strict=True))
    assert simulate(market, mix, engine="compiled").counts == simulate(market, mix).counts


@settings(max_examples=30)
@given(markets(most=9), sides)
def test_the_table_is_the_same_in_small_batches(market, propose):
    men, women = market.sides(propose)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(standing, "_ENTRIES_AT_A_TIME", 1)
        assert standings(men, women).tolist() == list(literal_standings(men, women).values())


def test_a_shared_list_is_counted_without_being_copied():
    market = Market(
        {man: ["z", "x", "y"] for man in "abc"},
        {woman: list("abc") for woman in "wxyz"},
        {"women": {"z": 2, "y": 0}},
    )
    men, women = market.sides()
    shared = SharedSide("men", men.names, men.others, men.row(0), men.capacities, None, "listed")
    assert standings(shared, women).tolist() == [0.75, 0, 0.25, 0.25]
    assert "entries" not in vars(shared)


def test_the_table_takes_less_memory_than_the_lists():
    men, women = random_market(1500, seed=1).sides()
    tracemalloc.start()
    standings(men, women)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < men.entries.nbytes


def test_a_table_is_kept_for_its_own_market_and_goes_with_it():
    look_up = cache_latest(standings)
    market = random_market(5, seed=1)
    first = look_up(*market.sides())
    assert look_up(*market.sides()) is first
    assert look_up(*market.sides("women")) is not first
    kept = weakref.ref(look_up(*market.sides()))
    del market
    gc.collect(0)
    assert kept() is None


@pytest.mark.parametrize(
    ("policy", "name"),
    [
        (Standing(1.5), "standing:1.5:0"),
        (Standing(-0.0, -0.0), "standing:0:0"),
        (Standing(4, -1.25), "standing:4:-1.25"),
        (Standing(1e20, -1e-7), "standing:1e+20:-1e-07"),
    ],
)
def test_names_and_labels_read_back(policy, name):
    assert policy.name == name
    assert as_policy(name) == as_policy(policy_label(name)) == policy


@pytest.mark.parametrize(
    ("terms", "fault"),
    [((-1, 0), "slope"), ((math.inf, 0), "slope"), ((1, math.nan), "gap"), ((1, "0"), "gap")],
)
def test_bad_terms_are_refused(terms, fault):
    with pytest.raises(MarketError, match=f"Standing's {fault} must be"):
        Standing(*terms)


def test_a_subclass_has_its_own_name_and_needs_the_agents():
    mine = type("Mine", (Standing,), {})(2, -1)
    assert simulate(example(), mine).policy == "Mine(2, -1)"
    with pytest.raises(MarketError, match="not Mine"):
        simulate(example(), mine, engine="compiled")


def test_a_sweep_in_format_1_moves_to_format_2_when_standing_joins(cli):
    options = ["sweep", "--size", 12, "--correlation", 0.5, "--runs", 2, "--out", "r.csv"]
    assert cli(*options, "--policy", "da,margin:0.1").code == 0
    assert set(read_sweep("r.csv").format) == {1}
    policies = ["da", "margin:0.1", "standing:2:-0.5"]
    assert cli(*options, "--policy", ",".join(policies)).code == 0
    grown, fresh = (
        rows.sort_values(["run", "policy"], ignore_index=True)
        for rows in (read_sweep("r.csv"), sweep(12, correlation=0.5, policies=policies, runs=2))
    )
    assert grown.equals(fresh) and set(grown.format) == {2}
