"""What a page says of the outcome, of seats and owners, and of any rounds that it lacks."""

import re
from html import unescape
from pathlib import Path

import pytest

from market import (
    Market,
    assign,
    compare,
    plots,
    random_market,
    random_wage_market,
    read_market,
    simulate,
)
from market.files.read import parse_market
from market.presentation.dashboard.lesson import Settings
from market.presentation.plots.frames import ttc_frame
from market.presentation.plots.stages import Stages
from market.presentation.text.markup import sentence_html

CITY = parse_market(
    "ann: elm > oak\nbob: oak > elm\ncy: oak\n\noak: ann > cy > bob\nelm: bob > ann", source=""
)


@pytest.fixture
def sections(tmp_path):
    def of(runs):
        plots.save_animation(runs, tmp_path / "run.html")
        return (tmp_path / "run.html").read_text("utf-8").split("<section")

    return of


def lines(html):
    return [unescape(line) for line in re.findall("<li>(.*?)</li>", html)]


def remarks(html):
    return re.findall("<small>(.*?)</small>", html)


def test_runs_that_agree_share_one_outcome(sections):
    last = sections(compare(CITY))[-1]
    assert "agree on every pair" in last and "<b>DA and ADA</b>" in last
    assert lines(last) == [
        "ann gets oak",
        "bob gets elm",
        "Unmatched men: cy",
        "There is no blocking pair.",
    ]


def test_ttcs_outcome_has_its_blocking_pair(sections):
    assert lines(sections(assign(CITY, "ttc"))[-1])[-2:] == [
        "1 blocking pair:",
        "cy is unmatched and lists oak, and oak prefers cy to bob.",
    ]


def test_runs_that_differ_say_for_whom(sections):
    market = Market({"a": ["x"], "b": ["x", "y"], "c": ["y"]}, {"x": ["a", "b"], "y": ["b", "c"]})
    last = sections(compare(market, ["boston"]))[-1]
    assert "pairs differ for b and c." in last
    assert {"b gets y", "c gets y", "1 blocking pair:"} <= set(lines(last))


def test_whoever_left_is_neither_unmatched_nor_blocking(sections):
    result = simulate(
        random_market(5, correlation=1, seed=1), leave=(0.4, 0), leave_by=2, deadline=2, seed=3
    )
    assert result.anybody_left and result.closed
    ending, *rest = lines(sections(result)[-1])
    assert ending == result.ending
    assert any("blocking pairs:" in line for line in rest)
    one, other = result.left_before["men"]
    assert [line for line in rest if one in line or other in line] == [
        f"The men who left: {one} and {other}"
    ]


def test_ties_are_marked_and_both_counts_of_blocking_pairs_are_given(sections):
    men = {"ann": ["oak"], "bob": ["oak", "elm"], "cy": ["elm"]}
    market = Market(men, {"oak": ["ann", "bob"], "elm": [["bob", "cy"]]}, ties="listed")
    last = sections(simulate(market, "boston"))[-1]
    assert re.findall(">= (.*?)<", last) == ["cy"]
    assert lines(last)[-2:] == [
        "There is no blocking pair, with tied options counted as equal.",
        "With the ties broken, as for any price: 1 blocking pair.",
    ]


def test_a_pasted_market_follows_the_seed(tmp_path):
    typed = "a: x\nb: x\nc: x\n\nx: a = b = c"
    path = tmp_path / "m.txt"
    path.write_text(typed)
    drawn = [Settings(seed=seed).with_typed(typed).market(CITY) for seed in range(4)]
    assert drawn == [read_market(path, seed=seed, report=len) for seed in range(4)]
    assert any(market != drawn[0] for market in drawn)


def test_a_run_with_wages_ends_with_them(sections):
    result = simulate(random_wage_market(2, 2, seed=1))
    (firm, worker), wage = next(iter(result.wages.items()))
    assert f"{firm} gets {worker} at {wage}" in lines(sections(result)[-1])


def test_like_proposals_share_a_line(sections):
    _head, _start, first, *_ = sections(simulate(CITY))
    assert lines(first)[:2] == ["ann proposes to elm", "bob and cy propose to oak"]


def test_ttc_shows_the_seats_left():
    market = Market({"a": ["x"], "b": ["x"]}, {"x": ["a", "b"]}, {"women": 3})
    shown = [remarks(ttc_frame(Stages(market), number)) for number in (1, 2, 3)]
    assert shown == [[f"{free} of 3 seats left"] for free in (3, 2, 1)]
    texts = [text.get_text() for text in plots.pointing_graph(market, 2).axes[0].texts]
    assert "x (2 of 3 seats left)" in texts


def test_a_housing_market_shows_who_owns_what(sections):
    market = parse_market("una (owns red): blue\nzed: red\nvacant: blue", source="")
    last = sections(assign(market, "ttc"))[-1]
    assert remarks(last) == ["owns red", "owns nothing", "owned by una", "vacant"]
    assert "block" not in " ".join(lines(last))
    assert ">= " not in last  # nobody typed a tie


def test_thirty_a_side_has_every_round(sections):
    result = simulate(random_market(30, correlation=0.8, seed=0))
    head, *frames = sections(result)
    assert len(frames) == result.rounds + 2 > 20
    assert "skips" not in head


def test_a_page_that_lacks_rounds_says_so(sections, monkeypatch):
    monkeypatch.setattr("market.presentation.plots.animation._MOST_TOTALS_ON_A_PAGE", 5)
    result = simulate(random_market(30, seed=0))
    head, *frames = sections(result)
    assert f"has 3 of the {result.rounds} rounds, so Step skips some" in head
    assert "The outcome" in frames[-1]


def test_each_right_to_left_name_is_set_by_itself():
    market = Market({"דן": ["<דן> כהן"], "דן לוי": []}, {"<דן> כהן": ["דן"]})
    html = sentence_html("דן לוי, דן → <דן> כהן & co", market)
    assert html == "<bdi>דן לוי</bdi>, <bdi>דן</bdi> → <bdi>&lt;דן&gt; כהן</bdi> &amp; co"


@pytest.mark.parametrize(
    ("kind", "ignored"),
    [
        ("ttc", ["--policy", "--propose"]),
        ("lattice", ["--policy", "--propose"]),
        ("usefulness", ["--policy"]),
        ("pairs", []),
    ],
)
def test_plot_warns_of_options_that_it_ignores(cli, kind, ignored):
    outcome = cli("plot", "--kind", kind, "--policy", "da", "--propose", "women", "--out", "p.svg")
    assert re.findall(r"Warning: (\S+) is ignored", outcome.err) == ignored
    assert Path("p.svg").exists()
