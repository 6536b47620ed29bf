"""Vast lines, names with odd characters, and the lines that late errors name."""

import errno
import gc
from pathlib import Path

import pytest

from market import (
    Market,
    MarketError,
    Matching,
    format_market,
    read_market,
    read_matching,
    read_tables,
    simulate,
    write_matching,
)
from market.files.decoding import refuse_repetitive_line
from market.files.read import parse_market

SMALL = Market({"ann": ["oak"]}, {"oak": ["ann"]})
TIMES = 300_000


def check(path):
    return read_matching(SMALL, path)


@pytest.mark.parametrize(
    ("name", "start", "piece", "end", "read"),
    [
        ("a.txt", "\nann: ", "oak, ", "\n\noak: ann", read_market),
        ("a.txt", "\rann: ", "oak ", "\r\roak: ann", read_market),
        ("a.txt", "\nann (owns oak): ", "oak > ", "", read_market),
        ("a.json", '{"men":\n{"ann": [', '"oak",', '"oak"]}}', read_market),
        ("a.csv", "\r\nann,", "oak,", "", read_tables),
        ("a.csv", '\nann,"', "oak,", '"', read_tables),
        ("a.txt", "\n", "ann-oak, ", "", check),
        ("a.json", '{"ann":\n[', '"oak",', '"oak"]}', check),
    ],
)
def test_a_vast_line_that_repeats_itself_is_refused(tmp_path, name, start, piece, end, read):
    path = tmp_path / name
    path.write_bytes((start + piece * TIMES + end).encode())
    with pytest.raises(MarketError, match=r"line 2\b.*repeats the same few entries"):
        read(path)


def test_a_matching_in_json_cannot_have_pairs_without_end(tmp_path):
    path = tmp_path / "a.json"
    path.write_text("[" + '["ann", "oak"], ' * TIMES + "[]]")
    with pytest.raises(MarketError, match="far more pairs"):
        check(path)


@pytest.mark.parametrize("separator", [", ", " ", " > ", "\t"])
def test_a_vast_line_may_name_many_people_or_rank_them(separator):
    names = separator.join(f"s{number}" for number in range(TIMES))
    ranks = separator.join(["0.000000000"] * TIMES)
    refuse_repetitive_line(f"oak: {names}", "a.txt")
    refuse_repetitive_line(f"{ranks}\n{names}", "a.txt")


AWKWARD = [
    *("a\tb", "a\nb", "a\rb", "a\r\nb", "\tc", "c\n", "a\x1bb", "a\x0bb", "a\u2028b", "a\u202eb"),
    *("_x000D_", "_x005F_", "x005F_", "_x0041\rb", "\uffff", "\N{GRINNING FACE}"),
    *('a" ,b', '"c"', "=c", "'=c", "a,b", "NA", "man", "woman"),
]


@pytest.mark.parametrize(
    ("name", "ending"),
    [
        *((name, ending) for name in AWKWARD for ending in ("xlsx", "csv")),
        ("a\0b", "xlsx"),
        ("a\ud800", "xlsx"),
    ],
    ids=ascii,
)
def test_a_name_comes_back_from_our_own_file(tmp_path, name, ending):
    market = Market({name: [], "a b": []}, {"oak": [], name: []})
    matching = Matching(market, [(name, "oak"), ("a b", name)])
    write_matching(matching, tmp_path / f"pairs.{ending}")
    assert read_matching(market, tmp_path / f"pairs.{ending}") == matching


@pytest.mark.parametrize(
    ("name", "ending", "message"),
    [
        ("ann ", "xlsx", "'ann' could be 'ann' or 'ann '"),
        ("\N{ZERO WIDTH SPACE}", "csv", "from an empty cell"),
        ("a" * 40_000, "xlsx", "at most 32,767 characters"),
        ("a\ud800", "csv", "CSV cannot hold"),
    ],
    ids=range(4),
)
def test_a_name_that_cannot_come_back_is_refused(tmp_path, name, ending, message):
    market = Market({"ann": [], name: []}, {"oak": []})
    with pytest.raises(MarketError, match=message):
        write_matching(Matching(market, [("ann", "oak")]), tmp_path / f"pairs.{ending}")
        read_matching(market, tmp_path / f"pairs.{ending}")


@pytest.mark.parametrize("brackets", ["(2000000000)", "(-1)", "(2.5)", "(1,000)", "[q=1.5]"])
@pytest.mark.parametrize("elm_too", [False, True])
def test_a_bad_capacity_is_blamed_on_its_own_line(brackets, elm_too):
    text = f"ann: oak > elm\n\noak {brackets}: ann\nelm {brackets * elm_too}: ann"
    with pytest.raises(MarketError, match=r"^a.txt: line 3: .*capacity.* 1,000,000,000"):
        parse_market(text, "a.txt")


def test_a_long_number_may_be_part_of_a_name():
    market = parse_market('"ann (2000000000)": oak\n\noak: "ann (2000000000)"', "a.txt")
    assert list(market.men) == ["ann (2000000000)"]


def test_the_largest_capacity_comes_back_from_text():
    market = Market({"ann": ["oak"]}, {"oak": ["ann"]}, {"women": 1_000_000_000})
    assert parse_market(format_market(market), "a.txt") == market


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("zed (owns red): blue", "lines 1 and 3: 'una' and 'zed' both own"),
        ("vacant: red", "line 3: 'red' cannot be vacant"),
        ("vacant: green, green", "line 3: Two of the vacant houses"),
        ("order: una", "line 3: The order must have each"),
        ('"": red', "line 3: this list has no owner"),
        ('zed (owns ""): red', "line 3: Among the houses"),
    ],
)
def test_a_fault_among_houses_names_its_line(line, message):
    with pytest.raises(MarketError, match=message):
        parse_market(f"una (owns red): blue\nvic (owns blue): red\n{line}", "a.txt")


def test_neither_of_two_capacities_is_dropped(tmp_path):
    (tmp_path / "m.txt").write_text("ann: oak\nbo: oak\n\noak (2): 3: ann bo\n")
    with pytest.raises(MarketError, match="line 4: 'oak' has two capacities"):
        read_market(tmp_path / "m.txt")


@pytest.mark.parametrize("capacity", ["(2.0)", "( 2 )", "(2.5 places)", "(2000000000)"])
def test_a_bad_capacity_gets_a_warning_where_lists_are_positions(tmp_path, capacity):
    (tmp_path / "m.txt").write_text(f"ann: 1 2\nbob: 1\n\noak {capacity}: 2 1\nelm: 1\n")
    notes = []
    read_market(tmp_path / "m.txt", report=notes.append)
    assert f"line 4: 'oak {capacity}' is read as a name, with one place" in "".join(notes)


def test_a_workbook_that_finds_the_disk_full_leaves_nothing_behind(tmp_path, monkeypatch):
    def full(path, content):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    matching = simulate(Market({"ann": ["oak"]}, {"oak": ["ann"]}))
    with pytest.raises(MarketError, match=r"Cannot write .*a\.xlsx: No space"):
        write_matching(matching, tmp_path / "a.xlsx")
    gc.collect()  # whatever was left open would complain now
    assert list(tmp_path.iterdir()) == []
