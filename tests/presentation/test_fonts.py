"""Pictures find a font for each letter, and say once if there is none."""

from pathlib import Path

import pytest
from matplotlib.font_manager import findfont
from matplotlib.ft2font import FT2Font

from market import Market, plots, simulate, write_market
from market.presentation.plots.style import render
from market.progress import say_once

IN_NO_FONT = "\u0378"  # Unicode has not given this number to any letter
NOT_IN_THE_USUAL_FONT = "\N{SCRIPT SMALL G}"  # matplotlib brings another that has it


def has_letter(family, letter):
    return FT2Font(findfont(family)).get_char_index(ord(letter)) != 0


def test_a_name_gets_a_font_that_has_its_letters(capsys):
    name = NOT_IN_THE_USUAL_FONT
    figure = plots.round_graph(simulate(Market({name: ["x"]}, {"x": [name]})))
    render(figure, "png")
    (text,) = [text for text in figure.axes[0].texts if text.get_text() == name]
    assert not has_letter("DejaVu Sans", name)
    assert has_letter(text.get_fontfamily()[-1], name)
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    "options",
    [
        "--out p.gif",
        "--kind lists --out p.pdf",
        "--kind ttc --out p.png",
        "--kind lattice --out p.svg",
    ],
)
def test_a_missing_font_gets_one_message(cli, options):
    """A raw warning from matplotlib would fail this, as any warning does."""
    say_once.cache_clear()
    name = f"a{IN_NO_FONT}"
    write_market(Market({name: ["x"]}, {"x": [name]}, labels={"men": name}), "m.json")
    outcome = cli("plot", "m.json", *options.split())
    assert outcome.err.count("no installed font has") == 1
    assert Path(options.split()[-1]).exists()


def test_the_lattice_keeps_hebrew_names_in_order():
    market = Market({"a": ["שרה"], "b": ["רחל"]}, {"שרה": ["a"], "רחל": ["b"]})
    (box,) = [text for text in plots.lattice(market).axes[0].texts if text.get_bbox_patch()]
    assert box.get_text() == "\u200eשרה\u200e  \u200eרחל\u200e"


def test_a_note_keeps_its_order_beside_a_hebrew_name():
    market = Market({"a": ["שרה"]}, {"שרה": ["a"]}, {"women": 2})
    texts = [text.get_text() for text in plots.pointing_graph(market).axes[0].texts]
    assert "\u200eשרה\u200e (2 of 2 seats left)" in texts
