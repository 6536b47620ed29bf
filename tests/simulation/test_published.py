"""Published examples, and a peer library."""

import pytest
from hypothesis import assume, given
from matching.games import HospitalResident, StableMarriage
from reference import ANSWERS
from strategies import markets

from market import compare, example, list_examples, random_market, simulate

# The paper's tables. "23" under a kind of rejection means that w2 rejects m3.
PAPER = {
    "da": [
        ("11 21 31 44 55", "12 13", ""),
        ("24 34", "42 43", ""),
        ("25 33", "52", ""),
        ("22", "", ""),
    ],
    "ada": [
        ("11 21 31 44 55", "12 13", "42 41 43 45 51 53 54 52"),
        ("22 33", "", "24 25 32 31"),
    ],
}


@pytest.mark.parametrize("policy", PAPER)
def test_the_papers_example_message_for_message(policy):
    expected = []
    for number, (proposals, direct, preemptive) in enumerate(PAPER[policy], 1):
        expected += [(number, "proposal", f"m{m}", f"w{w}") for m, w in proposals.split()]
        for kind, sent in (("direct_rejection", direct), ("preemptive_rejection", preemptive)):
            expected += [(number, kind, f"w{w}", f"m{m}") for w, m in sent.split()]
    assert list(simulate(example(), policy).log) == expected


def test_the_papers_example_as_a_trace(cli):
    assert cli("run", "paper-example", "--policy", "ada", "--trace").out.startswith("""\
ADA, round 1
  m1 proposes to w1
  m2 proposes to w1
  m3 proposes to w1
  m4 proposes to w4
  m5 proposes to w5
  w1 holds m1; rejects m2 and m3
  w4 holds m4; rejects in advance m2, m1, m3 and m5
  w5 holds m5; rejects in advance m1, m3, m4 and m2

ADA, round 2
  m2 proposes to w2
  m3 proposes to w3
  w2 holds m2; rejects in advance m4 and m5
  w3 holds m3; rejects in advance m2 and m1

No proposals are left to make after 2 rounds.
""")


@pytest.mark.parametrize("name", list_examples())
@pytest.mark.parametrize("policy", ["da", "ada"])
def test_textbook_counts(name, policy):
    result = simulate(example(name), policy)
    assert result.counts == ANSWERS[name][policy]
    assert len(result.pairs) == ANSWERS[name]["pairs"]


def test_identical_lists_take_n_rounds_and_a_triangle_of_proposals():
    for result in compare(random_market(40, correlation=1, seed=1)).results.values():
        assert (result.rounds, result.proposals) == (40, 40 * 41 // 2)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("propose", "optimal"), [("men", "suitor"), ("women", "reviewer")])
def test_marriage_agrees_with_the_matching_package(seed, propose, optimal):
    market = random_market(25, correlation=seed / 5, seed=seed)
    game = StableMarriage.create_from_dictionaries(dict(market.men), dict(market.women))
    theirs = {(m.name, w.name) for m, w in game.solve(optimal=optimal).items()}
    assert set(simulate(market, "ada", propose=propose).pairs) == theirs


@given(markets(most=8, men_capacity=1, least=2))
def test_admissions_agree_with_the_matching_package(market):
    mutual = market.drop_unreturned()
    # The package wants everybody to have a place and somebody on their list.
    assume(all(s.capacities.all() and s.lengths.all() for s in mutual.sides()))
    places = {w: market.women.capacity(w) for w in market.women}
    for propose, optimal in (("men", "resident"), ("women", "hospital")):
        game = HospitalResident.create_from_dictionaries(
            dict(mutual.men), dict(mutual.women), places
        )
        theirs = {(m.name, w.name) for w, held in game.solve(optimal=optimal).items() for m in held}
        assert set(simulate(market, "ada", propose=propose).pairs) == theirs
