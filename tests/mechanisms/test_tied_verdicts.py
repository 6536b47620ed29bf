"""Verdicts that count tied options as equal, and lying with either side proposing."""

import random
from itertools import product
from pathlib import Path

from market import Market, Matching, example, improving_trade, manipulate, simulate
from market.mechanisms.efficiency import envious

IDA_AND_JON = "ida: ash = fir\njon: ash > fir\n\nash: ida = jon\nfir: ida = jon"


def weak_list(rng, others):
    levels = {other: rng.randrange(3) for other in others if rng.random() < 0.85}
    groups = [[other for other in levels if levels[other] == level] for level in range(3)]
    return levels, [group for group in groups if group]


def test_efficiency_and_envy_with_ties_are_what_brute_force_says():
    rng = random.Random(3)
    through_ties = 0
    for seed in range(120):
        students = list("abcd"[: rng.randint(2, 4)])
        seats = {school: rng.choice([1, 1, 2]) for school in "xyz"}
        his = {student: weak_list(rng, seats) for student in students}
        hers = {school: weak_list(rng, students) for school in seats}
        market = Market(
            {name: groups for name, (_, groups) in his.items()},
            {name: groups for name, (_, groups) in hers.items()},
            {"women": seats},
            seed=seed,
        )
        options = [[None, *(s for s in his[i][0] if i in hers[s][0])] for i in students]
        levels = {}  # of each feasible outcome, for each student; 3 is no school
        for schools in product(*options):
            if all(schools.count(school) <= seats[school] for school in seats):
                pairs = zip(students, schools, strict=True)
                levels[schools] = [his[i][0].get(school, 3) for i, school in pairs]

        def beats(one, other, levels=levels):
            compared = zip(levels[one], levels[other], strict=True)
            return levels[one] != levels[other] and all(new <= old for new, old in compared)

        fullest = sorted(levels, key=lambda schools: sum(levels[schools]))[:6]
        for schools in fullest:
            seat_of = dict(zip(students, schools, strict=True))
            pairs = [pair for pair in seat_of.items() if pair[1]]
            trade = improving_trade(market, pairs, with_ties=True)
            assert bool(trade) == any(beats(other, schools) for other in levels)
            if trade:
                after = seat_of | {move.student: move.new for move in trade}
                assert beats(tuple(after.values()), schools)
                through_ties += any(
                    his[move.student][0][move.new] == his[move.student][0].get(move.old)
                    for move in trade
                )
            envy = {
                i
                for i, (j, school) in product(students, pairs)
                if his[i][0].get(school, 3) < his[i][0].get(seat_of[i], 3)
                and hers[school][0].get(i, 3) < hers[school][0][j]
            }
            assert set(envious(Matching(market, pairs), with_ties=True)) == envy
    assert through_ties > 20


def test_assign_judges_ties_as_ties_and_keeps_its_old_keys(cli):
    Path("m.txt").write_text(IDA_AND_JON)
    options = ["assign", "m.txt", "--mechanism", "serial", "--ties", "listed", "--order"]
    card = cli(*options, "ida,jon", "--json").json["serial"]
    assert (card["efficient"], card["efficient_with_ties"]) == (True, False)
    assert "not efficient: jon could leave fir for ash" in cli(*options, "ida,jon").out

    card = cli(*options, "jon,ida", "--json").json["serial"]
    assert (card["stable"], card["stable_with_ties"]) == (False, True)
    text = cli(*options, "jon,ida").out
    assert "prefers" not in text and "fir (1)" in text


def test_a_tied_partner_is_no_gain_from_a_lie():
    men = {"al": ["xi", "yo"], "bo": ["yo", "xi"]}
    strict = Market(men, {"xi": ["bo", "al"], "yo": ["al", "bo"]})
    tied = Market(men, {"xi": [["bo", "al"]], "yo": ["al", "bo"]}, ties="listed")
    assert manipulate(strict, "xi").lie == ["bo"]
    assert manipulate(tied, "xi").lie is None
    assert "gets xi al (choice 1)" in repr(manipulate(tied, "xi"))


def test_with_no_person_everybody_is_tried_and_only_receivers_gain(cli):
    market = example("knuth-4x4")
    for propose, receivers in (("men", "women"), ("women", "men")):
        found = cli("manipulate", "knuth-4x4", "--propose", propose, "--json").json
        assert [each["person"] for each in found] == [*market.men, *market.women]
        assert {each["side"] for each in found if each["lie"]} == {receivers}
        truthful = simulate(market, propose=propose).ranks
        for each in found:
            assert each["honest"] == list(truthful[each["side"]][each["person"]])
    assert "4 of the 8 can gain by lying: w1, w2" in cli("manipulate", "knuth-4x4").out
    assert "None of the 4" in cli("manipulate", "knuth-4x4", "--side", "men").out
    assert "one may exist" in cli("manipulate", "--side", "men", "--limit", 1).out
    refused = cli("manipulate", "knuth-4x4", "--propose", "women", "--mechanism", "ttc")
    assert refused.code == 2 and "only for the mechanisms da and ada" in refused.err
