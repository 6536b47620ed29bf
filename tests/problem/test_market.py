import dataclasses
import json
import pickle
import re
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from strategies import markets

from market import (
    Market,
    MarketError,
    is_stable,
    random_market,
    read_market,
    simulate,
    write_market,
)

MEN = {"al": ["xi", "yo"], "bo": ["xi"]}
WOMEN = {"xi": ["bo", "al"], "yo": ["al"]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"men": {"al": ["xii"], "bo": []}},
            "'al' (men): 'xii' is not one of the women. Did you mean 'xi'?",
        ),
        ({"men": {"al": ["xi", ["yo", "xi"]], "bo": []}}, "'xi' appears twice"),
        ({"men": {"al": "xi", "bo": []}}, "expected a list"),
        ({"men": {"al": {"xi", "yo"}, "bo": []}}, "expected a list"),
        ({"men": {"al": [[["xi"]]], "bo": []}}, "a tie cannot hold another"),
        ({"men": {"al": [float("nan")], "bo": []}}, "nan is not one of the women"),
        ({"men": {**MEN, 1.5: []}}, "1.5 is not a name"),
        ({"men": {**MEN, 1: [], "1": []}}, "Two of the men are called '1'"),
        ({"men": [["xi"]]}, "must be a dictionary"),
        ({"capacities": {"women": {"xi": -1}}}, "capacity of 'xi' (women) must be a whole"),
        ({"capacities": {"women": {"xi": 1.5}}}, "not 1.5"),
        ({"capacities": {"women": {"xi": True}}}, "not True"),
        ({"capacities": {"women": {"xi": float("nan")}}}, "not nan"),
        ({"capacities": {"women": {"xi": 10**30}}}, "The limit is"),
        ({"capacities": {"women": {"yoo": 1}}}, "Did you mean 'yo'?"),
        ({"capacities": {"xi": 2}}, "must be 'men' or 'women'"),
        ({"ties": "lotery"}, "Did you mean 'lottery'?"),
        ({"seed": -1}, "The seed must be"),
    ],
)
def test_bad_markets_name_the_cause(change, message):
    with pytest.raises(MarketError, match=re.escape(message)):
        Market(**{"men": MEN, "women": WOMEN, **change})


def test_a_market_cannot_be_changed():
    men = {name: list(row) for name, row in MEN.items()}
    market = Market(men, WOMEN)
    men["al"].clear()
    market.men["al"].clear()
    assert market.men == MEN
    with pytest.raises(dataclasses.FrozenInstanceError):
        market.men = market.women
    with pytest.raises(ValueError, match="read-only"):
        market.men.entries[0] = 1
    assert pickle.loads(pickle.dumps(market)) == market


def test_the_three_array_forms_agree():
    expected = Market({0: [2, 0], 1: [1, 2, 0]}, {0: [1, 0], 1: [1], 2: [0, 1]})
    assert Market.from_orders([[2, 0, -1], [1, 2, 0]], [[1, 0], [1, -1], [0, 1]]) == expected
    assert Market.from_ranks([[2, 0, 1], [3, 1, 2]], [[2, 1], [0, 1], [1, 2]]) == expected
    men, women = np.array([[1, 0, 9], [1, 3, 2]], np.uint8), [[0.1, 0.2], [-1, 0], [5, 4]]
    assert Market.from_scores(men, women, reservations={"men": 0, "women": -1}) == expected


@pytest.mark.parametrize(
    ("build", "men", "message"),
    [
        (Market.from_scores, [[1, np.nan], [1, 2]], "Row 0, column 1 of the men's scores"),
        (Market.from_ranks, [[1, 2], [-1, 2]], "Row 1, column 0"),
        (Market.from_ranks, [[1, 2, 3], [1, 2, 3]], "3 columns"),
        (Market.from_orders, [[1, 2], [2, 1]], "use positions 0 to 1"),
        (Market.from_orders, [[1, 1], [0, 1]], "has 1 twice"),
        (Market.from_orders, [[1], [0, 1]], "two-dimensional"),
        (Market.from_scores, np.broadcast_to(1.0, (20_000, 20_000)), "The limit is"),
    ],
)
def test_bad_arrays_name_the_place(build, men, message):
    with pytest.raises(MarketError, match=message):
        build(men, [[1, 0], [0, 1]])


def tied(rule, seed, men="abcd"):
    women = {w: [list(men)] for w in "xy"}
    return Market({m: ["x", "y"] for m in men}, women, ties=rule, seed=seed)


def test_ties():
    assert tied("listed", 5, "dbca").women["x"] == list("dbca")
    assert tied("listed", 5).seed is None
    assert tied("lottery", 5).seed == 5
    assert all(tied("lottery", s).women["x"] == tied("lottery", s).women["y"] for s in range(20))
    separate = [tied("separate-lotteries", seed).women for seed in range(20)]
    assert sum(women["x"] != women["y"] for women in separate) > 15


@pytest.mark.parametrize("rule", ["lottery", "separate-lotteries"])
def test_a_lottery_is_fair_and_ignores_the_order_of_rows(rule):
    assert all(tied(rule, s).women == tied(rule, s, "cadb").women for s in range(10))
    winners = Counter(tied(rule, seed).women["x"][0] for seed in range(400))
    assert all(70 < winners[man] < 130 for man in "abcd")


def test_a_lottery_moves_nobody_out_of_their_tie():
    women = {"x": [["a", "b"], "c", ["d", "e"]]}
    for seed in range(10):
        row = Market({m: [] for m in "abcde"}, women, seed=seed).women["x"]
        assert (set(row[:2]), row[2], set(row[3:])) == ({"a", "b"}, "c", {"d", "e"})


@given(markets())
def test_dropping_unreturned_entries_keeps_the_matching(market):
    mutual = market.drop_unreturned()
    assert mutual.men == {m: [w for w in market.men[m] if m in market.women[w]] for m in market.men}
    assert mutual.women == {
        w: [m for m in r if w in market.men[m]] for w, r in market.women.items()
    }
    assert simulate(mutual).pairs == simulate(market).pairs


@pytest.mark.parametrize(
    "market",
    [
        Market({1: [2, "é"], "2": [], 7: []}, {2: [1], "é": ["2", 1]}, {"men": {1: 0, 7: 2}}),
        Market(MEN, WOMEN, labels={"men": "students"}),
        Market({}, {}),
        random_market(6, 3, list_length=2, capacity=2, seed=4),
    ],
)
def test_json_keeps_everything(market, tmp_path):
    write_market(market, tmp_path / "m.json")
    back = read_market(tmp_path / "m.json")
    assert (back, back.seed, str(back)) == (market, market.seed, str(market))
    with pytest.raises(MarketError, match="already exists"):
        write_market(market, tmp_path / "m.json")
    assert [path.name for path in tmp_path.iterdir()] == ["m.json"]


def test_json_lists_may_give_keys_as_integers(tmp_path):
    (tmp_path / "m.json").write_text(json.dumps({"men": {1: [1]}, "women": {1: [1]}}))
    assert simulate(read_market(tmp_path / "m.json")).pairs == [("1", "1")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"men": {"a": [], "a": []}, "women": {}}', "the key 'a' appears twice"),
        ('{"format": 2, "people": {}}', "it is in format 2"),
        ('{"men": {}, "women": {}, "capacity": {}}', "Did you mean 'capacities'"),
        ('{"men": {}}', 'it needs "women"'),
        ('{"men": {},\n "women": }', "line 2, column 11"),
        ('{"men": {"a": []}, "women": {}, "capacities": {"men": {"a": NaN}}}', "not nan"),
        pytest.param('{"men": ' + "[" * 100_000, "nest over the limit", id="deep"),
        pytest.param('{"men": ' + "9" * 9000 + "}", "thousands of digits", id="long"),
    ],
)
def test_bad_json_names_the_file_and_the_cause(text, message, tmp_path):
    (tmp_path / "m.json").write_text(text)
    with pytest.raises(MarketError, match=rf"m\.json: .*{message}"):
        read_market(tmp_path / "m.json")


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ([("al", "xi"), ("bo", "xi")], "'xi' .women. is in 2 of the pairs"),
        ([("al", "xi"), ("al", "xi")], "appears twice"),
        ([("xi", "al")], "'xi' is not one of the men"),
        (["al"], "pairs"),
    ],
)
def test_the_checker_refuses_what_is_not_a_matching(pairs, message):
    with pytest.raises(MarketError, match=message):
        is_stable(Market(MEN, WOMEN), pairs)
