"""One order for all women is stored once, and behaves as a copy for each would."""

import pandas as pd
import pytest

from market import (
    Market,
    StableMatchings,
    assign,
    blocking_pairs,
    pairs_by_round,
    random_market,
    read_tables,
    resample,
    simulate,
)

LISTS = random_market(60, 7, list_length=3, correlation=0.4, seed=1).men
MEN = pd.DataFrame(
    [[man, *row] for man, row in LISTS.items()], columns=["id", "choice 1", "choice 2", "choice 3"]
)
SEATS = pd.DataFrame({"school": [f"w{i}" for i in range(1, 8)], "seats": 7})
MARKS = pd.DataFrame({"id": list(LISTS)[:55], "mark": [i * 7 % 9 for i in range(55)]})


@pytest.mark.parametrize("ties", ["lottery", "separate-lotteries", "listed"])
@pytest.mark.parametrize("merit", [True, False])
def test_it_equals_the_market_written_out(merit, ties):
    shared = read_tables(MEN, MARKS if merit else None, SEATS, ties=ties, seed=3, report=len)
    order = [list(group.id) for _, group in MARKS.groupby("mark")][::-1] if merit else [list(LISTS)]
    copied = Market(LISTS, dict.fromkeys(SEATS.school, order), {"women": 7}, ties=ties, seed=3)
    guess = simulate(copied, deadline=1).pairs
    for policy in ("da", "ada", "partial:0.4"):
        for engine in ("agents", "compiled"):
            ours, theirs = (simulate(market, policy, engine=engine) for market in (shared, copied))
            assert (ours.counts, ours.ranks) == (theirs.counts, theirs.ranks)
    for weak in (True, False):
        assert blocking_pairs(shared, guess, weak=weak) == blocking_pairs(copied, guess, weak=weak)
    assert shared.drop_unreturned() == copied.drop_unreturned()
    assert assign(shared, "ttc") == assign(copied, "ttc")
    assert pairs_by_round(simulate(shared)).equals(pairs_by_round(simulate(copied)))
    assert StableMatchings(shared).women_optimal == simulate(copied, propose="women")
    samples = {rule: resample(shared, 5, ties=rule) for rule in ("listed", "lottery")}
    for rule, sample in samples.items():
        assert "entries" not in vars(sample.women) or ties == "separate-lotteries"
        assert sample == resample(copied, 5, ties=rule)
    assert "entries" not in vars(shared.women) or ties == "separate-lotteries"
    assert (shared, shared.description) == (copied, copied.description)
    assert simulate(shared, propose="women").met == simulate(copied, propose="women").met
