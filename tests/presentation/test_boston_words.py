"""Under Boston a seat is final and a school is full. Nobody is "held"."""

import re

from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import behaviour, deadlines, markets

from market import Market, compare, explain, simulate, trace
from market.presentation.plots.rounds import graph_key
from market.presentation.text.round_html import lists_html, messages_html

MARKET = Market(
    {"al": ["xi"], "bo": ["xi", "yo"], "cy": ["yo"], "di": ["xi", "yo"], "ed": ["zu", "xi"]},
    {"xi": ["ed", "al", "bo", "di"], "yo": ["bo", "di", "cy"], "zu": []},
    {"women": {"yo": 3}},
)


def test_the_trace_and_the_explanation():
    result = simulate(MARKET, "boston")
    answers = [line.strip() for line in trace(result).splitlines() if "proposes" not in line]
    assert answers[:8] == [
        "Boston, round 1",
        "xi accepts al (the seat is final) and is now full; rejects bo and di",
        "yo accepts cy (the seat is final) and has 2 seats free",
        "zu has 1 seat free; rejects ed",
        "",
        "Boston, round 2",
        "yo accepts bo and di (the seats are final) and is now full",
        "xi is full; rejects ed",
    ]
    assert explain(result, "bo").splitlines()[2:] == [
        "1. bo proposed to xi in round 1. xi rejected bo at once, being full with al.",
        "2. bo proposed to yo in round 2, and was accepted. The seat is final.",
    ]


@settings(max_examples=40)
@given(markets(least=1), st.sampled_from(["boston", "adaptive-boston"]), deadlines, behaviour)
def test_no_run_speaks_of_holding(market, policy, deadline, options):
    result = simulate(market, policy, deadline=deadline, **options)
    texts = [trace(result), messages_html([result], result.rounds), lists_html([result], 1)]
    texts += [explain(result, person) for person in market.men]
    assert not re.search("hold|held", " ".join(texts), re.IGNORECASE)


def test_a_key_has_holds_and_final_seats_only_as_needed():
    da, boston = compare(MARKET, ["boston"]).results.values()
    for runs, wanted in [([da], {"held"}), ([boston], {"final seat"})]:
        labels = {line.get_label() for line in graph_key(runs)}
        assert labels & {"held", "final seat"} == wanted
