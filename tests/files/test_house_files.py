"""Housing markets as text, tables and JSON."""

from pathlib import Path

import pandas as pd
import pytest

from market import Market, MarketError, format_market, read_market, write_market

LISTS = {"una": ["blue", "red"], "vic": ["red"], "zed": ["red", "green"]}
OWNERS = {"una": "red", "vic": "blue"}
TEXT = "una (owns red): blue > red\nvic (owns blue): red\nzed: red > green\nvacant: green\n"
TABLE = "name,owns,choice 1,choice 2\nuna,red,blue,red\nvic,blue,red,\nzed,,red,green\n"


@pytest.fixture
def read(tmp_path):
    def read(text, name="m.txt", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        read.said = []
        return read_market(tmp_path / name, report=read.said.append, **options)

    return read


@pytest.mark.parametrize(
    ("text", "name", "options"),
    [
        (TEXT, "m.txt", {}),
        (
            "# Week 3\n- **una** [has red]: blue, red\n- vic (lives in blue): red, ∅, green\n"
            "- zed (newcomer): red green\n\nVacant houses: green",
            "m.md",
            {},
        ),
        (TABLE, "m.csv", {}),
        (TABLE.replace("owns", "Current house").replace("una,red", "una,RED"), "m.csv", {}),
        (TABLE.replace("owns", "maison"), "m.csv", {"men_column": "owns=maison"}),
        (
            "who,red,blue,green,endowment\nuna,2,1,0,red\nvic,1,0,0,blue\nzed,1,0,2,-",
            "m.csv",
            {"men_layout": "ranks"},
        ),
    ],
)
def test_each_form_gives_the_market(read, text, name, options):
    assert read(text, name, seed=4, **options) == Market.from_owners(LISTS, OWNERS, seed=4)
    assert "Vacant: green." in read.said and "Newcomers: zed." in read.said
    assert [line for line in read.said if line.startswith("Warning")] == []


def test_the_order_may_be_a_line_a_column_or_a_flag(read, cli):
    wanted = Market.from_owners(LISTS, OWNERS, order=["vic", "zed", "una"])
    assert read(TEXT + "order: vic > zed > una") == wanted
    Path("m.csv").write_text(TABLE)
    frame = pd.read_csv("m.csv").assign(ticket=[9, 1, 5])
    assert read_market(frame, men_column="turn=ticket") == wanted

    Path("two.txt").write_text("al (owns nothing): x\nbo (owns nothing): x\nvacant: x")
    for first, second in (("al", "bo"), ("bo", "al")):
        outcomes = cli("assign", "two.txt", "--order", f"{first},{second}", "--json").json
        assert [card["pairs"] for card in outcomes.values()] == [[[first, "x"]]] * 6


@pytest.mark.parametrize(
    ("lists", "owners"),
    [
        (LISTS, OWNERS),
        ({1: [[2, 3]], 2: [1], 3: []}, {1: 1, 2: 2}),
        ({"order": ["a: b"], "Ann (Lee)": ["nothing"], "vacant": []}, {"order": "nothing"}),
    ],
)
def test_a_saved_market_opens_the_same_whatever_the_seed(read, tmp_path, lists, owners):
    market = Market.from_owners(lists, owners, seed=3)
    write_market(market, tmp_path / "saved.json")
    saved = read_market(tmp_path / "saved.json", seed=8)
    assert saved == market and saved.housing.order == market.housing.order and saved.seed == 3
    typed = read(format_market(market), seed=8)
    assert dict(typed.housing.owned) == {str(who): str(house) for who, house in owners.items()}
    assert format_market(typed).splitlines()[-1] == format_market(market).splitlines()[-1]
    assert typed.men.entries.tolist() == market.men.entries.tolist()


def test_a_house_that_nobody_owns_gets_a_warning_until_it_is_called_vacant(read):
    read("una (owns red): bleu > red\nvic (owns blue): red")
    assert "add the line 'vacant: bleu'" in " ".join(read.said)
    read(TABLE.replace("vic,blue", "vic,bleu"), "m.csv")
    assert "Warning: 'blue' is vacant. Or is it 'bleu', misspelt?" in read.said


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("wes (owns red): blue", "both own 'red'"),
        ("wes (owns pink, grey): blue", "line 5: 'wes' may own one house"),
        ("wes owns pink: blue", "line 5: 'wes owns pink' is not understood"),
        ("wes (owns pink) blue > red", "line 5: .* is not understood"),
        ("wes: bleu", "line 5: 'bleu' is not one of the houses. Did you mean 'blue'"),
        ("red: una > vic", "line 5: 'red' is a house"),
        ("una: red", "line 5: 'una' has a list already"),
        ("order: una = vic > zed", "line 5: the order cannot have ties"),
        ("order: una > vic", "not so 'zed'"),
        ("vacant: pink", "lines 4 and 5"),
    ],
)
def test_faults_in_the_text(read, line, message):
    with pytest.raises(MarketError, match=message):
        read(TEXT + line)


def test_a_column_that_holds_no_houses_or_is_ignored_makes_no_owners(cli):
    Path("m.csv").write_text("name,endowment,choice 1\nuna,250,blue\nvic,900,red")
    assert "owners" not in cli("convert", "--men", "m.csv", "--men-layout", "lists").json
    Path("m.csv").write_text(TABLE)
    assert "owners" not in cli("convert", "--men", "m.csv", "--men-column", "ignore=owns").json
    refused = cli("convert", "--men", "m.csv", "--men-column", "owns=B", "--capacities", 2)
    assert "Leave out --women and any capacities" in refused.err


def test_houses_that_list_their_owners_get_a_pointer(cli):
    Path("m.txt").write_text("una: blue > red\nvic: red > blue\n\nred: una\nblue: vic")
    assert "una (owns red): blue > red" in cli("assign", "m.txt").err
    Path("m.txt").write_text("una: blue > red\nvic: red > blue\n\nred: una > vic\nblue: vic")
    assert "owns" not in cli("assign", "m.txt").err


def test_assign_gives_a_housing_market_its_own_verdicts(cli):
    Path("m.txt").write_text("una (owns red): blue > red\nvic (owns blue): blue > red")
    options = ["assign", "m.txt", "--order", "una,vic"]
    cards = cli(*options, "--json").json
    assert cards["ttc"]["individually_rational"] and cards["ttc"]["in_core"]
    assert not cards["serial"]["individually_rational"] and not cards["serial"]["in_core"]
    text = cli(*options).out
    assert "Serial is not individually rational: vic owns blue, and prefers it to red." in text
    assert "stable" not in text
