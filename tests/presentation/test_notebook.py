"""What a notebook shows, through IPython's own formatter."""

import pandas as pd
from IPython.core.formatters import DisplayFormatter

from market import Market, StableMatchings, compare, explain, simulate, trace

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
