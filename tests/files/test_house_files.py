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
        ("Houses: red, blue, green", "line 5: 'Houses' is not understood"),
    ],
)
def test_faults_in_the_text(read, line, message):
    with pytest.raises(MarketError, match=message):
        read(TEXT + line)


@pytest.mark.parametrize("cell", ["blue = green", '"blue, green"', "(blue green)"])
def test_several_houses_in_a_cell_are_a_tie(read, cell):
    table = TABLE.replace("una,red,blue", f"una,red,{cell}").replace(
        "blue,red,\n", "blue,red,blue\n"
    )
    market = read(table, "m.csv", ties="listed")
    assert market.men["una"] == ["blue", "green", "red"] and market.men.has_ties


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        (TABLE + ",green,,", "m.csv", "row 5, column 2 .B.: this house has no owner"),
        (TABLE + "vacant,green,,", "m.csv", "row 5, column 2 .B.: this house has no owner"),
        ("a1 (h1): h2 > h1\na2 (h2): h1", "m.txt", "write 'una .owns red."),
        ("una (owns Red): blue > red\nvic (owns blue): red", "m.txt", "may be one house"),
        ("una (owns red): blue\nvacant: blue (2)", "m.txt", "line 2: a house has one place"),
    ],
)
def test_files_that_would_be_misread_are_refused(read, text, name, message):
    with pytest.raises(MarketError, match=message):
        read(text, name)


def test_headings_and_words_for_no_house_make_no_people_or_houses(read):
    text = TEXT.replace("zed:", "Newcomers:\nzed (has no room):")
    assert read(text) == Market.from_owners(LISTS, OWNERS)


def test_two_houses_in_one_cell_get_a_warning(read):
    read(TABLE.replace("una,red,blue", 'una,red,"blue, green"'), "m.csv")
    (warning,) = [line for line in read.said if line.startswith("Warning")]
    assert "'blue, green' is read as one name" in warning and "--capacities" not in warning


def test_an_unused_column_that_may_be_the_order_gets_a_warning(read):
    read("name,owns,order,choice 1,choice 2\nuna,red,2,green,red\nzed,no,1,green,red", "m.csv")
    assert "Newcomers: zed." in read.said and "add --men-column turn=order" in " ".join(read.said)


def test_a_matching_may_have_its_houses_first_though_their_names_are_like_the_peoples(cli):
    Path("m.txt").write_text("A (owns a): b\nB (owns b): c\nC (owns c): a")
    Path("a.csv").write_text("b,A\nc,B\na,C")
    assert cli("check", "m.txt", "a.csv").code == 0
    Path("m.txt").write_text("1 (owns 1): 2\n2 (owns 2): 3\n3 (owns 3): 1")
    Path("a.csv").write_text("room,tenant\n2,1\n3,2\n1,3")
    assert cli("check", "m.txt", "a.csv").code == 0
    assert "1 cannot gain" in cli("manipulate", "m.txt", "1", "--mechanism", "ttc").out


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


def test_a_table_of_owners_with_no_names_is_refused(read):
    with pytest.raises(MarketError, match="no column of people's names"):
        read("owns,1,2,3\n2,2,1,3\n1,1,2,3\n3,1,3,2\n", "m.csv", men_layout="ranks")
