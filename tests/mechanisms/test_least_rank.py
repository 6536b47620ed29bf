"""The least total rank, against brute force and against another solver."""

from collections import Counter
from itertools import permutations
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given, settings
from reference import all_matchings
from strategies import tied_markets

from market import (
    Market,
    MarketError,
    assign,
    is_efficient,
    manipulate,
    plots,
    popularity_market,
    random_market,
    simulate,
    sweep,
    trace,
    write_market,
)
from market.coursework.verdicts import Marker

# DA gives al xi, so bo has nothing. Placing everybody costs al his first choice.
SHORT = "al: xi > yo\nbo: xi\ncy: zu\n\nxi: al > bo\nyo: al\nzu: cy\n"


def worth(pairs, ranks):
    return -len(pairs), sum(ranks[pair] for pair in pairs)


@settings(max_examples=400)
@given(tied_markets())
def test_no_matching_places_more_or_as_many_at_a_lower_total(case):
    market, ranks = case
    everything = list(all_matchings(market))
    outcome = assign(market, "least-rank")
    assert outcome.pairs in everything
    assert worth(outcome.pairs, ranks) == min(worth(pairs, ranks) for pairs in everything)
    assert is_efficient(market, outcome) and is_efficient(market, outcome, with_ties=True)


@settings(max_examples=60)
@given(tied_markets(most=3))
def test_check_passes_every_optimum_and_nothing_else(tmp_path_factory, case):
    market, ranks = case
    best = min(worth(pairs, ranks) for pairs in all_matchings(market))
    marker = Marker(None, lambda _: market, "least-rank", assign, True, None)
    answer = tmp_path_factory.mktemp("answers") / "answer.csv"
    allowed = list(all_matchings(market))
    for pairs in filter(None, all_matchings(market, acceptable_only=False)):
        answer.write_text("".join(f"{student},{school}\n" for student, school in pairs))
        is_best = pairs in allowed and worth(pairs, ranks) == best
        assert marker.judge(answer, quiet=True).passed == is_best


@pytest.mark.parametrize("capacity", [1, 7, 40])
def test_a_larger_market_against_a_minimum_cost_flow(capacity):
    market = popularity_market(400, 400 // capacity, list_length=4, capacity=capacity, seed=2)
    graph = nx.DiGraph()
    for student, schools in market.men.items():
        graph.add_edge("source", student, capacity=1)
        for rank, school in enumerate(schools, 1):
            graph.add_edge(student, school, weight=rank)
            graph.add_edge(school, "sink", capacity=capacity)
    flow = nx.max_flow_min_cost(graph, "source", "sink")
    outcome = assign(market, "least-rank")
    assert len(outcome.pairs) == sum(flow["source"].values())
    assert outcome.pair_ranks["men"].sum() == nx.cost_of_flow(graph, flow)


def test_it_moves_everybody_to_a_last_choice_to_place_one_more():
    """Student i wants school i, and lists school i + 1 after many that have no seat."""
    closed = [f"closed{i}" for i in range(9)]
    students = {i: [f"c{i}", *closed, f"c{i + 1}"] for i in range(60)} | {60: [*closed, "c0"]}
    schools = {school: list(students) for school in [*closed, *(f"c{i}" for i in range(61))]}
    market = Market(students, schools, {"women": dict.fromkeys(closed, 0)})
    assert assign(market, "least-rank").pair_ranks["men"].tolist() == [11] * 60 + [10]


def test_the_seed_alone_picks_among_equal_totals_and_is_fair():
    students = {name: ["x", "y", "z"] for name in "abc"}
    schools = {name: ["a", "b", "c"] for name in "xyz"}
    market = Market(students, schools)
    backwards = Market(dict(reversed(students.items())), dict(reversed(schools.items())))
    outcomes = [assign(market, "least-rank", seed=seed) for seed in range(180)]
    assert outcomes[:30] == [assign(backwards, "least-rank", seed=seed) for seed in range(30)]
    counts = Counter(outcomes)
    assert len(counts) == 6 and min(counts.values()) > 15
    assert outcomes[7].seeds == {"run_seed": 7}


def test_a_seed_keeps_its_matching():
    market = random_market(5, correlation=1, seed=0)
    by_rank = sorted(assign(market, "least-rank", seed=3).rows(), key=lambda row: row[2])
    assert [row[0] for row in by_rank] == ["m1", "m4", "m5", "m3", "m2"]


def typed_lists(market, ranks):
    typed = {student: {} for student in market.men}
    for (student, school), rank in ranks.items():
        typed[student].setdefault(rank, []).append(school)
    return {student: list(groups.values()) for student, groups in typed.items()}


def reports_with_ties(schools):
    for length in range(len(schools) + 1):
        for report in permutations(schools, length):
            yield list(report)
            if length > 1:
                yield [list(report[:2]), *report[2:]]


@settings(max_examples=60)
@given(tied_markets(most=4))
def test_trying_each_school_alone_finds_the_best_of_all_lies(case):
    market, ranks = case
    if market.housing or "s0" not in market.men or len(market.women) > 3:
        return
    lists = typed_lists(market, ranks)
    capacities = {"men": market.men.capacities, "women": market.women.capacities}

    def rank_from(report):
        lying = Market(
            lists | {"s0": report}, dict(market.women), capacities, seed=market.seed or 0
        )
        school = dict(assign(lying, "least-rank").pairs).get("s0")
        return ranks.get(("s0", school), 99)

    found = manipulate(market, "s0", "least-rank")
    best = min(map(rank_from, [lists["s0"], *reports_with_ties(list(market.women))]))
    assert found.exhaustive
    assert ranks.get(("s0", *found.gained), 99) == best
    assert found.lie is None or rank_from(found.lie) == best < rank_from(lists["s0"])


@settings(max_examples=150)
@given(tied_markets(most=3))
def test_among_houses_the_best_lie_is_one_that_could_be_handed_in(case):
    market, ranks = case
    housing = market.housing
    if not housing or "s0" not in market.men or len(market.women) > 3:
        return
    lists = typed_lists(market, ranks)

    def rank_from(report):
        lying = Market.from_owners(
            lists | {"s0": report}, housing.owned, vacant=housing.vacant, seed=market.seed or 0
        )
        return ranks.get(("s0", dict(assign(lying, "least-rank").pairs).get("s0")), 99)

    found = manipulate(market, "s0", "least-rank")
    best = min(map(rank_from, [lists["s0"], *reports_with_ties(list(market.women))]))
    assert ranks.get(("s0", *found.gained), 99) == best
    assert found.lie is None or rank_from(found.lie) == best


def test_an_owner_cannot_threaten_to_have_no_house():
    market = Market.from_owners({"ann": ["blue"], "bob": ["blue"]}, {"ann": "red", "bob": "green"})
    loser = next(name for name, house in assign(market, "least-rank").pairs if house != "blue")
    assert manipulate(market, loser, "least-rank").lie != ["blue"]


def test_a_lie_leaves_the_others_their_ties():
    market = Market(
        {"a": [["x", "y"]], "b": ["x", "y"], "c": ["y", ["x", "z"]]}, {k: [] for k in "xyz"}
    )
    changed = market.men.with_row(1, [2])
    assert changed.levels.tolist() == [1, 1, 2, 3, 4, 4]


def test_assign_sets_it_beside_da_only_when_asked(cli):
    Path("m.txt").write_text(SHORT)
    assert "east" not in cli("assign", "m.txt").out
    assert "least-rank" not in cli("assign", "m.txt", "--json").json
    text = cli("assign", "m.txt", "--mechanism", "least-rank", "--seed", 4).out
    assert text.splitlines()[-5:] == [
        "Least rank places 1 more than DA: 3 against 2.",
        "Among those placed, its mean rank is 1.33 against DA's 1.00, and its total 4 against 2.",
        "It is better than DA for 1 of the men, and worse for 1.",
        "It has 1 case of justified envy, felt by 1 of the men. DA has none.",
        "If several matchings are as good, a lottery picks one (seed 4).",
    ]
    card = cli("assign", "m.txt", "--mechanism", "least-rank", "--json").json["least-rank"]
    assert (card["placed"], card["total_rank"], card["run_seed"]) == (3, 4, 0)


def test_check_says_what_falls_short(cli):
    Path("m.txt").write_text("al: xi > yo\nbo: yo > xi\n\nxi: al > bo\nyo: al > bo\n")
    for answer, code, words in [
        ("al,xi", 1, "It places 1, where 2 can be placed."),
        ("al,yo\nbo,xi", 1, "Its total rank is 4, and could be 2."),
        ("al,xi\nbo,yo", 0, "Correct"),
    ]:
        Path("a.csv").write_text(answer)
        outcome = cli("check", "m.txt", "a.csv", "--expect", "least-rank")
        assert outcome.code == code and words in outcome.out


def test_a_market_with_no_possible_pair(cli):
    write_market(Market({"al": ["xi"]}, {"xi": []}), "m.json")
    text = cli("assign", "m.json", "--mechanism", "least-rank", "--trace").out
    assert "al gets nothing" in text and "places as many as DA: 0." in text


def test_its_trace_and_its_picture_record_the_seed():
    outcome = assign(random_market(4, seed=1), "least-rank", seed=6)
    assert "(seed 6)" in trace(outcome)
    small_print = plots.rank_distribution({"least-rank": outcome}).get_supxlabel()
    assert "by lottery, seed 6" in small_print and "order" not in small_print


def test_a_sweep_takes_it_and_resumes(tmp_path):
    options = {"policies": ["da", "least-rank"], "seed": 1, "out": tmp_path / "rows.csv"}
    sweep(12, runs=2, **options)
    rows = sweep(12, runs=4, **options)
    ranks = rows.pivot(index="run", columns="policy", values="men_rank")
    assert len(ranks) == 4 and (ranks["least-rank"] <= ranks["da"]).all()
    assert (ranks["least-rank"] < ranks["da"]).any()


def test_a_sweep_and_a_saved_file_say_that_they_go_by_broken_ties(cli):
    Path("m.txt").write_text(SHORT.replace("xi > yo", "xi = yo"))
    swept = cli("sweep", "m.txt", "--policy", "da,least-rank", "--runs", 2)
    assert "ranks go by any ties as they were broken" in swept.err
    saved = cli("assign", "m.txt", "--mechanism", "least-rank", "--out", "a.csv")
    assert "ranks go by the ties as they were broken" in saved.err


def test_refusals(monkeypatch):
    with pytest.raises(MarketError, match="assign --mechanism least-rank"):
        simulate(random_market(3), "least-rank")
    with pytest.raises(MarketError, match="one place"):
        assign(random_market(3, men_capacity=2), "least-rank")
    monkeypatch.setattr("market.mechanisms.least_rank._MOST_PAIRS", 8)
    with pytest.raises(MarketError, match=r"up to 8 pairs .* has 9"):
        assign(random_market(3), "least-rank")
