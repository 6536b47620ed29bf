"""Traces, explanations and lists, in a market whose people come and go and are recalled."""

import re

from hypothesis import given, settings
from strategies import behaviour, changing, deadlines, policies, post, runs, with_late

from market import Market, MarketModel, explain, plots, simulate, trace
from market.presentation.text.round_html import counts_table, lists_html, messages_html
from market.simulation.records.replay import state_after
from market.simulation.records.status import status

CHAIN = Market(
    {"al": ["xi"], "bo": ["xi", "yo"], "cy": ["yo"]}, {"xi": ["al", "bo"], "yo": ["bo", "cy"]}
)


def chain():
    model = MarketModel(CHAIN, recall=True)
    model.run_model()
    model.proposers[0].remove()
    model.run_model()
    return model.result()


def test_the_trace_follows_a_chain_of_vacancies():
    assert trace(chain()).split("\n\n")[2:4] == [
        "DA, round 3\n"
        "  al leaves; xi's hold on al lapses\n"
        "  xi recalls bo from the waiting list\n"
        "  bo accepts xi; refuses yo (a partner until now)",
        "DA, round 4\n  yo recalls cy from the waiting list\n  cy accepts yo",
    ]


def test_a_man_is_told_who_called_him_and_whom_he_gave_up():
    called = (
        "xi called bo from the waiting list in round 3. bo accepted, giving up yo, and was held"
    )
    assert called in explain(chain(), "bo")
    assert "until round 3, when bo gave up yo for a recall from xi." in explain(chain(), "yo")


def test_a_late_womans_story_says_why_each_man_is_not_hers():
    lists = {"al": ["xi"], "bo": ["xi"], "cy": ["xi"]}
    market = Market(lists, {"xi": ["al", "bo", "cy"]}, {"men": {"al": 0}})
    result = simulate(market, recall=True, arrive=(0, 1), arrive_by=2)
    assert "but al refused, having no places." in explain(result, "xi")
    assert "So al refused the recalls of xi." in explain(result, "al")
    assert "xi never called cy, and ends with bo." in explain(result, "cy")


def test_the_graph_has_an_arrow_for_each_recall_and_refusal():
    figure = plots.round_graph(chain(), 3)
    assert len(figure.axes[0].patches) == 2
    assert {"recall", "refusal"} <= {text.get_text() for text in figure.legends[0].get_texts()}


@settings(max_examples=120)
@given(runs(most=5), deadlines, behaviour, post, changing())
def test_every_view_agrees_with_the_run(run, deadline, slow, postal, moves):
    market, propose, share_of = run
    options = slow | postal | with_late(moves, propose)
    model = MarketModel(market, policies(share_of), propose=propose, deadline=deadline, **options)
    while model.running:
        model.step()
        state = state_after(model.log, model.round)
        for man in model.proposers:
            for woman in man.preferences:
                pair = status(state, (man.name, woman), proposing=True)
                is_shut = pair.is_gone or pair.is_to_come or pair.missed or pair.rejection
                if woman in man.options and slow["heed"] == 1:
                    assert not is_shut and not pair.is_held
                if woman not in man.options and woman not in man.held_by:
                    assert is_shut
    result = model.result()

    for side in market.sides():
        for person in side:
            story = explain(result, person)
            for woman, man, number in re.findall(r"(\w+) called (\w+) from .*? round (\d+)", story):
                assert (int(number), "recall", woman, man) in list(result.log)
            assert story.count("held from then on") == sum(person in pair for pair in result.pairs)
    assert len(result.log.to_frame()) == len(result.log) == result.log.to_graph().number_of_edges()
    assert trace(result).count(" arrives") == sum(map(len, result.arrived_before.values()))
    assert ("recalls" in counts_table([result], 2)) == moves["recall"]
    assert messages_html([result], result.rounds) and lists_html([result], result.rounds)


def test_somebody_who_never_came_is_said_to(cli, tmp_path):
    result = simulate(CHAIN, arrive=(1, 0), arrive_by=99, deadline=1)
    assert re.search(
        r"al, one of the men, was due before round \d+, and never came", explain(result, "al")
    )
    assert explain(result, "xi").count("never came") == 2

    market = ["--random", 6]
    options = [*market, "--arrive", "0.5:0", "--arrive-by", 99, "--deadline", 2]
    printed = cli("run", *options, "--json", "--out", tmp_path / "pairs.csv")
    assert len(printed.json["never_came"]["men"]) == 3
    (tmp_path / "pairs.json").write_text(printed.out)
    for name in ("pairs.csv", "pairs.json"):
        assert "some people never joined" in cli("check", *market, tmp_path / name).err
