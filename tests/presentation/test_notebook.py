"""What a notebook shows, through IPython's own formatter."""

from html import unescape

import pandas as pd
import pytest
from chromium import browser, needs_chromium
from IPython.core.formatters import DisplayFormatter

from market import (
    Market,
    StableMatchings,
    assign,
    compare,
    example,
    explain,
    normal_form,
    plots,
    random_market,
    random_wage_market,
    simulate,
    trace,
)

MARKET = Market({"<b>": ["x"], "left": []}, {"x": ["<b>"]})


def shown(thing):
    return DisplayFormatter().format(thing)[0]


def test_markets_and_results_show_as_tables():
    for thing in (MARKET, simulate(MARKET), StableMatchings(MARKET).men_optimal):
        html = shown(thing)["text/html"]
        assert "<table>" in html and "&lt;b&gt;" in html and "<b>" not in html
    assert "<table>" in shown(compare(MARKET))["text/html"]


def test_traces_and_explanations_show_as_lines():
    result = simulate(MARKET)
    for text in (trace(result), explain(result, "x")):
        assert shown(text)["text/plain"] == text


def test_a_result_as_a_table():
    table = simulate(MARKET).to_frame()
    assert table.iloc[0].to_dict() == {
        "man": "<b>",
        "woman": "x",
        "man_rank": 1,
        "woman_rank": 1,
        "met": 1,
    }
    assert table.man[1] == "left" and table.met[1] is pd.NA


def test_the_stable_set_and_the_normal_form_show_what_their_commands_print(cli):
    knuth = example("knuth-4x4")
    for command, thing in [("stable", StableMatchings(knuth)), ("reduce", normal_form(knuth))]:
        assert shown(thing)["text/plain"] + "\n" == cli(command, "knuth-4x4").out
    for thing in (StableMatchings(MARKET), normal_form(MARKET)):
        html = shown(thing)["text/html"]
        assert "<table>" in html and "&lt;b&gt;" in html and "<b>" not in html


def test_a_market_shows_its_ties():
    market = Market({"al": ["zu", ["xi", "yo"]]}, {"xi": [], "yo": [], "zu": []}, ties="listed")
    assert ">zu, xi = yo<" in shown(market)["text/html"]
    assert "ties as they were broken" in shown(assign(market, "least-rank"))["text/html"]


def test_houses_show_their_owners_and_no_lists():
    html = shown(Market.from_owners({"una": ["blue"], "zed": ["red"]}, {"una": "red"}))["text/html"]
    assert "Owners: una owns red." in html and html.count("<table>") == 1


def test_a_replay_with_wages_has_no_lists():
    assert '<div class="lists">' in plots.replay(simulate(MARKET)).html
    assert '<div class="lists">' not in plots.replay(simulate(random_wage_market(2, seed=1))).html


def test_a_large_market_shows_briefly_and_names_no_flag():
    market = random_market(150, seed=1)
    for thing in (StableMatchings(market), normal_form(market)):
        for text in shown(thing).values():
            assert len(text) < 3000 and "--all" not in text


@pytest.mark.parametrize("runs", [compare(MARKET), assign(MARKET, "ttc")])
def test_a_replay_is_the_saved_page_in_a_frame(runs, tmp_path):
    plots.save_animation(runs, tmp_path / "run.html")
    frame = shown(plots.replay(runs))["text/html"]
    _, page = frame.removesuffix('"></iframe>').split('srcdoc="')
    assert '"' not in page and unescape(page) == (tmp_path / "run.html").read_text("utf-8")


@needs_chromium
def test_a_replay_steps_inside_a_frame_that_holds_it_all(tmp_path):
    frame = shown(plots.replay(compare(random_market(6, seed=1))))["text/html"]
    (tmp_path / "cell.html").write_text(f'<div style="width: 800px">{frame}</div>', "utf-8")
    with browser() as window:
        page = window.new_page()
        page.goto((tmp_path / "cell.html").as_uri())
        inside = page.frames[1]
        inside.click("#step")
        assert inside.inner_text("#round").startswith("Round 1 of")
        page.wait_for_function("frames[0].innerHeight >= frames[0].document.body.scrollHeight")
        assert inside.evaluate("innerHeight") > 600
