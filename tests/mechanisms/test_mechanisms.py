"""School-choice mechanisms against published answers, literal rules and brute force."""

import json
from collections import Counter
from itertools import combinations_with_replacement, permutations, product
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import DATA, all_matchings
from strategies import markets

from market import (
    Market,
    MarketError,
    Matching,
    assign,
    example,
    improving_trade,
    is_efficient,
    manipulate,
    plots,
    random_market,
    simulate,
    trace,
)
from market.mechanisms.efficiency import envious

CASES = json.loads((DATA / "school-choice.json").read_text())
DIFFER = Market(**CASES["three-mechanisms-differ"]["market"])
small = markets(most=4, men_capacity=1, women_capacity=2, least=1)


@pytest.mark.parametrize("mechanism", ["da", "boston", "ttc", "eada"])
@pytest.mark.parametrize("case", CASES)
def test_published_outcomes(case, mechanism):
    assert dict(assign(Market(**CASES[case]["market"]), mechanism).pairs) == CASES[case][mechanism]


def test_the_counts_over_all_3_by_3_markets():
    """Renaming the schools changes nothing, so one student's list is fixed: a sixth of all.

    Nor does exchanging the other two students, so a market stands for its mirror image too.
    """
    tally, proposals = Counter(), Counter()
    for his in combinations_with_replacement(permutations(range(3)), 2):
        weight = 6 if his[0] == his[1] else 12
        for hers in product(permutations(range(3)), repeat=3):
            market = Market.from_orders([(0, 1, 2), *his], hers)
            da = simulate(market, engine="compiled")
            tally.update(
                ttc=weight * (da == assign(market, "ttc")),
                poor=weight * (not is_efficient(market, da)),
            )
            proposals[da.proposals] += weight
    assert tally == {"ttc": 42_336, "poor": 1_296}
    assert [proposals[n] for n in range(3, 8)] == [10_368, 15_552, 14_256, 5_832, 648]


def ranks(market, pairs):
    seats = dict(pairs)
    return [row.index(seats[m]) if m in seats else len(row) for m, row in market.men.items()]


def dominates(ours, theirs):
    return ours != theirs and all(map(int.__le__, ours, theirs))


@given(small, st.randoms())
def test_efficiency_is_what_brute_force_says(market, rng):
    matchings = list(all_matchings(market))
    every = [ranks(market, pairs) for pairs in matchings]
    found = [assign(market, name).pairs for name in ("serial", "ttc", "eada")]
    for pairs in found + rng.sample(matchings, min(5, len(matchings))):
        efficient = not any(dominates(other, ranks(market, pairs)) for other in every)
        assert pairs in matchings and (efficient or pairs not in found)
        assert is_efficient(market, pairs) == efficient
        if not efficient:
            after = dict(pairs) | {
                move.student: move.new for move in improving_trade(market, pairs)
            }
            assert dominates(ranks(market, Matching(market, after).pairs), ranks(market, pairs))
        wants = [
            (m, w)
            for m, r in zip(market.men, ranks(market, pairs), strict=True)
            for w in market.men[m][:r]
            if market.men.capacity(m)
        ]
        envy = {
            m
            for m, w in wants
            for other, seat in pairs
            if seat == w and m in market.women[w][: market.women[w].index(other)]
        }
        assert set(envious(Matching(market, pairs), with_ties=False)) == envy


@given(markets(most=8, men_capacity=1))
def test_eada_harms_nobody_whichever_policy_it_reruns(market):
    ours, faster = assign(market, "eada"), assign(market, "eada", policy="ada")
    assert ours == faster and is_efficient(market, ours)
    assert all(map(int.__le__, ranks(market, ours.pairs), ranks(market, simulate(market).pairs)))
    assert all(
        a["proposals"] <= b["proposals"] for a, b in zip(faster.reruns, ours.reruns, strict=True)
    )


@given(markets(most=8, men_capacity=1))
def test_ttc_and_both_bostons_follow_their_rules(market):
    men, women = market.sides()
    seats, left, pairs = (
        {w: women.capacity(w) for w in women},
        [m for m in men if men.capacity(m)],
        {},
    )
    while wish := {
        m: ws[0] for m in left if (ws := [w for w in men[m] if seats[w] and m in women[w]])
    }:
        path = [next(iter(wish))]
        while (student := next(m for m in women[wish[path[-1]]] if m in wish)) not in path:
            path.append(student)
        for student in path[path.index(student) :]:  # noqa: B020
            pairs[student] = wish[student]
            seats[wish[student]] -= 1
            left.remove(student)
    assert dict(assign(market, "ttc").pairs) == pairs

    for name in ("boston", "adaptive-boston"):
        seats, pairs = {w: women.capacity(w) for w in women}, {}
        closed = {w for w in women if name != "boston" and not seats[w]}
        lists = {m: [w for w in men[m] if w not in closed] for m in men if men.capacity(m)}
        while asks := {m: row.pop(0) for m, row in lists.items() if row and m not in pairs}:
            for w in set(asks.values()):
                taken = [m for m in women[w] if asks.get(m) == w][: seats[w]]
                pairs, seats[w] = pairs | dict.fromkeys(taken, w), seats[w] - len(taken)
                if name != "boston" and not seats[w]:
                    lists = {m: [other for other in row if other != w] for m, row in lists.items()}
        assert dict(assign(market, name).pairs) == pairs


@settings(max_examples=40)
@given(markets(most=4, men_capacity=1, women_capacity=2, least=3))
def test_no_student_gains_by_lying_under_da_ttc_or_serial(market):
    for mechanism in ("da", "ttc", "serial"):
        found = manipulate(market, "m2", mechanism)
        assert found.exhaustive and found.lie is None


def test_a_lie_under_boston_really_gains():
    found = manipulate(DIFFER, "i3", "boston")
    assert (found.honest, found.gained, found.tried) == (["s1"], ["s2"], 16)
    told = Market({**DIFFER.men, "i3": found.lie}, DIFFER.women)
    assert ("i3", "s2") in assign(told, "boston").pairs


def test_a_partial_search_claims_nothing(cli):
    text = cli("manipulate", "paper-example", "m3", "--limit", 5).out
    assert "not exhaustive" in text and "cannot gain" not in text
    assert "m3 cannot gain" in cli("manipulate", "paper-example", "m3").out
    assert cli("manipulate", "knuth-4x4", "w1", "--json").json["lie"]
    assert not manipulate(random_market(30, correlation=0.9, seed=1), "m1", limit=9).exhaustive


def test_the_accounts():
    assert trace(assign(DIFFER, "ttc")).splitlines()[:4] == [
        "TTC, step 1",
        "  men point: i1 -> s2, i2 -> s3, i3 -> s3",
        "  women point: s1 -> i1, s2 -> i3, s3 -> i1",
        "  Cycle i1 -> s2 -> i3 -> s3 -> i1: i1 gets s2 and i3 gets s3",
    ]
    assert "2. i2 takes s2 (s3 is full)" in trace(
        assign(DIFFER, "serial", order=["i3", "i2", "i1"])
    )
    assert "rather have s1: settled with i1" in trace(assign(DIFFER, "eada"))
    assert len(plots.pointing_graph(DIFFER).axes[0].patches) == 6


def test_the_command(cli):
    Path("m.json").write_text(json.dumps(CASES["milgrom-da-inefficient"]["market"]))
    text = cli("assign", "m.json", "--plot", "p.png", "--trace").out
    assert "DA is not efficient: s1 could leave A for B and s3 could leave B for A" in text
    assert "TTC is not stable: s2 is unmatched and lists A, and A prefers s2 to s3." in text
    answer = cli("assign", "m.json", "--json", "--order", "s2,s3,s1").json
    assert (answer["da"]["stable"], answer["ttc"]["justified_envy"]) == (True, ["s2"])
    assert answer["serial"]["pairs"] == [["s2", "A"], ["s3", "B"]]
    assert answer["eada"]["messages"]["ada"]["runs"] == 2


@pytest.mark.parametrize(
    ("market", "mechanism", "options", "message"),
    [
        (random_market(3, men_capacity=2, seed=1), "ttc", {}, "one place, but 'm1' has 2"),
        (DIFFER, "tcc", {}, "Did you mean 'ttc'"),
        (DIFFER, "serial", {"order": ["i1", "i1", "i2"]}, "'i1' and 'i3'"),
        (DIFFER, "ttc", {"order": ["i1"]}, "only for serial"),
        (DIFFER, "eada", {"policy": "boston"}, "EADA reruns"),
    ],
)
def test_refusals(market, mechanism, options, message):
    with pytest.raises(MarketError, match=message):
        assign(market, mechanism, **options)


def test_matchings_with_the_same_pairs_are_equal():
    da = simulate(example())
    assert da == simulate(example(), "ada") == Matching(example(), da.pairs[::-1])
    assert len({da, simulate(example(), "ada"), Matching(example(), [("m1", "w1")])}) == 2
    with pytest.raises(MarketError, match="'w9' is not one of the women"):
        Matching(example(), [("m1", "w9")])


def test_a_search_that_could_never_end_is_refused(cli):
    options = ["manipulate", "--random", 25, "--correlation", 1, "--limit", 10**30]
    outcomes = [cli(*options, "--person", man) for man in ("m1", "m2")]
    assert any(each.code == 2 and "would never end" in each.err for each in outcomes)
    assert cli("manipulate", "paper-example", "m2", "--limit", 10**30).code == 0


def test_a_better_sum_of_ranks_is_no_gain_if_one_partner_is_worse():
    men = {"a": "zxy", "b": "zxy", "c": "xyz", "d": "zxy", "e": "zyx"}
    women = {"x": "beacd", "y": "aecdb", "z": "cbaed"}
    men, women = ({name: list(row) for name, row in side.items()} for side in (men, women))
    places = {"women": {"x": 2, "y": 2}}
    found = manipulate(Market(men, women, places), "x")
    assert (found.honest, found.lie, found.exhaustive) == (["a", "c"], None, True)
    lying = assign(Market(men, women | {"x": ["b", "d"]}, places))
    assert list(lying.ranks["women"]["x"]) == ["b", "d"]  # choices 1 and 5, for 3 and 4


def test_a_stray_market_or_order_gets_a_clear_error():
    with pytest.raises(MarketError, match="Market"):
        manipulate("paper-example", "m1", side="men")
    with pytest.raises(MarketError, match="3"):
        assign(example(), "serial", order=3)
    with pytest.raises(MarketError, match="once, but not so 'm2'"):
        manipulate(example(), "m1", "serial", order="m1")
