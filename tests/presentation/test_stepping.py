"""What the dashboard and the replay show of each round or step, without a browser."""

import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from PIL import Image
from strategies import markets

from market import (
    Costs,
    Market,
    MarketError,
    assign,
    example,
    plots,
    random_market,
    simulate,
    trace,
)
from market.presentation.dashboard.lesson import Settings, lesson_for
from market.presentation.plots.frames import round_frame, ttc_frame
from market.presentation.plots.stages import Stages
from market.simulation.machinery.conditions import Conditions
from market.simulation.records.replay import state_after

HOUSING = Market(
    {"al": ["yo", "xi"], "bo": ["xi", "yo"], "cy": ["xi"]},
    {"xi": ["al", "bo", "cy"], "yo": ["bo", "al", "cy"]},
    labels={"men": "people", "women": "houses"},
)


def words(html):
    return re.sub("<[^>]*>", " ", html)


def marked(html, mark):
    return re.findall(f'<t[dh] class="{mark}">([^<]*)<', html)


def test_back_repeats_every_random_draw():
    conditions = Conditions(pace=0.6, heed=0.5, attention=1, delay=2, leave=0.3, leave_by=6)
    lesson = lesson_for(example(), Settings(conditions=conditions, seed=5))
    second = lesson.show(2, Costs())
    end = lesson.show(1000, Costs())
    assert end.is_last and not second.is_last
    assert lesson.show(2, Costs()) == second


def test_a_large_run_that_hardly_moves_is_played_only_as_far_as_it_is_shown():
    slow = Settings(policy="da", conditions=Conditions(pace=1e-12))
    shown = lesson_for(random_market(30, seed=1), slow).show(3, Costs())
    assert (shown.status, shown.is_last) == ("Round 3.", False)
    assert 'class="totals"' in shown.frame and 'class="lists"' not in shown.frame


def test_a_page_draws_every_letter_and_its_key_has_every_mark():
    options = {"delay": 2, "heed": 0.5, "attention": 1, "leave": 0.2, "arrive": 0.2, "recall": True}
    result = simulate(random_market(8, correlation=0.8, seed=3), "ada", seed=3, **options)
    drawn = set()
    for number in range(1, result.rounds + 1):
        state = state_after(result.log, number)
        graph, key = round_frame([result], number, None).split('<p class="key">')
        arrows = re.findall('<g class="arrow ([^"]*)"', graph)
        assert len(arrows) == len(state.arrived) + len(state.in_the_post)
        assert sum("posted" in arrow for arrow in arrows) == len(state.in_the_post)
        marks = set(" ".join(re.findall('<g class="([^"]*)"', graph)).split())
        assert marks <= set(" ".join(re.findall('<g class="([^"]*)"', key)).split())
        drawn |= marks
    assert {"held", "waiting", "crossed", "recall", "posted"} <= drawn


def test_ttc_refuses_several_places_in_words(cli):
    market = random_market(3, men_capacity=2, seed=1)
    shown = lesson_for(market, Settings(policy="ttc")).show(0, Costs())
    assert "one place, but 'm1' has 2" in shown.status and shown.is_last
    refused = cli("plot", "--random", 3, "--men-capacity", 2, "--kind", "ttc", "--out", "s.html")
    assert refused.code == 2 and shown.status in refused.err
    assert list(Path().iterdir()) == []


def test_ttc_marks_the_lists_and_uses_only_the_markets_labels():
    stages = Stages(HOUSING)
    frames = [ttc_frame(stages, number) for number in range(stages.last + 1)]
    _start, first, second, outcome = frames
    assert marked(first, "cycle") == ["yo", "xi", "al", "bo"]
    assert marked(first, "pointed") == ["xi"]
    assert marked(second, "final") == ["yo", "xi", "bo", "al"]
    assert marked(second, "gone") == ["al:", "bo:", "cy:", "xi:", "yo:"]
    assert "No houses are left for cy" in second and "Unmatched people: cy" in outcome
    everything = words("".join(frames)) + trace(assign(HOUSING, "ttc"))
    assert not re.search(r"student|school|\b(wo)?m[ae]n\b", everything)


def test_no_name_becomes_markup_in_ttc():
    labels = {"men": "<i>men", "women": "<i>women"}
    stages = Stages(Market({"<i>m": ["<i>w"]}, {"<i>w": ["<i>m"]}, labels=labels))
    for number in range(stages.last + 1):
        html = ttc_frame(stages, number)
        assert "<i>" not in html and "&lt;i&gt;m" in html


@settings(max_examples=40)
@given(markets(men_capacity=1))
def test_the_last_stage_is_ttcs_outcome(market):
    stages = Stages(market)
    placed = stages.at(stages.last).placed
    assert sorted(map(list, placed.items())) == assign(market, "ttc").positions.tolist()


def test_a_large_market_steps_through_ttc_in_totals():
    html = ttc_frame(Stages(random_market(150, seed=1)), 1)
    assert 'class="totals"' in html and "Too many point to list" in html


def test_a_gif_of_ttc_has_the_start_each_step_and_the_outcome(cli):
    Path("m.txt").write_text("al: xi\n\nxi: al")
    assert cli("plot", "m.txt", "--kind", "ttc", "--out", "steps.gif").code == 0
    with Image.open("steps.gif") as gif:
        assert gif.n_frames == 3


def test_only_ttc_is_animated_and_it_takes_no_prices(cli):
    with pytest.raises(MarketError, match="Serial has no animation"):
        plots.save_animation(assign(HOUSING, "serial"), "s.html")
    with pytest.raises(MarketError, match="no prices"):
        plots.save_animation(assign(HOUSING, "ttc"), "s.html", costs=Costs())
    priced = cli("plot", "--kind", "ttc", "--round-price", 1, "--out", "s.html")
    assert "Prices are only" in priced.err
    assert "drop --round" in cli("plot", "--kind", "ttc", "--round", 1, "--out", "s.html").err
    assert list(Path().iterdir()) == []
