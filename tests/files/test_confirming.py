"""What is shown of a reading, when it gets a warning, and what a refusal offers."""

import re
import shlex
from pathlib import Path

import pytest
from sheets import workbook

from market import MarketError, read_tables

LISTS = "a,x,y/b,y,x"
HEADED = "id,choice 1,choice 2/a,x,y/b,y,x"


def warnings(lines):
    return [line for line in lines if line.startswith("Warning")]


def test_the_first_two_lists_of_each_side_are_shown(read):
    many = ",".join(f"s{i}" for i in range(12))
    men = "s0,x = y/s1" + "".join(f"/s{i},x" for i in range(2, 12))
    read(men, f"x,2,{many}/y,1,s0/z,1,s1", ties="lottery")
    assert read.said[2:8] == [
        "The lists of the men start:",
        "  s0: x = y",
        "  s1: (nobody)",
        "The lists of the women start:",
        "  x: s0 > s1 > s2 > s3 > s4 > s5 > s6 > s7 > s8 > s9 ... (12 in all)  (2 places)",
        "  y: s0",
    ]


@pytest.mark.parametrize(
    ("tables", "options"),
    [
        ([LISTS], {}),
        ([LISTS, None, "x/y"], {}),
        ([LISTS, None, "x,1/y,2/z,3"], {}),
        ([LISTS, None], {"men_layout": "lists"}),
        ([HEADED, None], {}),
        (["id,First choice,2nd choice (optional)/a,x,y/b,y,x", None], {}),
        (["wer,vœu A,vœu B/a,x,y/b,y,x"], {}),
        (["id,Rank [x],Rank [y]/a,1,2/b,2,1", None], {}),
        (["student,school,rank/a,x,1/a,y,2/b,x,1", None], {}),
        (["id,Best,Fine/a,x,y/b,y,x"], {"men_column": {"choice": ["Best", "Fine"]}}),
        (["id,choice 1,choice 2/a,C,C++/b,1.1,11", None], {}),
    ],
)
def test_a_confirmed_reading_gets_no_warning(read, tables, options):
    read(*tables, **options)
    assert warnings(read.said) == []


@pytest.mark.parametrize(
    ("tables", "options", "doubt"),
    [
        ([LISTS, None], {}, "--men-layout lists"),
        (["2,0,1/2,1,0/0,2,1", "name,choice 1/0,0/1,1/2,2"], {}, "--men-layout lists-by-column"),
        (["id,Q [x],Q [y]/a,0.3,0.4/b,0.9,0.1", None], {}, "--men-layout scores"),
        (["Name,Lab 1,Lab 2/a,x,y/b,y,x", None], {}, "confirms the layout"),
        (["id,Best,Veto/a,x,y/b,y,x"], {"men_layout": "lists"}, "'Veto'.*ignore=Veto"),
        (["id,Veto/a,x/b,y"], {}, "'Veto' is read as a choice"),
        (["id,Rank [x],Rank [y],Avoid [z]/a,1st,2nd,1st/b,2nd,1st,"], {}, r"Avoid \[z\]"),
        (["id,Preferred name,Lab 1,Lab 2/a,Al,x,y/b,Bo,y,x", None], {}, "'Lab 1' is not used"),
        ([LISTS, None, "name,Room number/x,12/y,14"], {}, "'Room number' is used as places"),
        ([LISTS, None, "1,x/2,y/3,z"], {}, "ignore=A"),
        (["id,choice 1/a,St. Jude/b,St Jude", None], {"men_layout": "lists"}, "St Jude.*St. Jude"),
        (["id,choice 1,choice 2/a,1,2/b,2,1//c,1,2/d,2,1", None], {}, "--men-range A1:C3"),
        (["id,choice 1,choice 2/a,None,x/b,y,"], {}, "None is read as an empty cell"),
        (["Ann,1,2/Bob,2,1/Cy,1,2", "1,Bob/2,Cy"], {"men_layout": "lists"}, "could be somebody"),
        (["id,choice 1/a,x/#102,y/b,y"], {}, "'#102' starts with #"),
    ],
)
def test_an_unconfirmed_reading_runs_and_names_its_doubt(read, tables, options, doubt):
    read(*tables, **options)
    (warning,) = warnings(read.said)
    assert re.search(doubt, warning)


@pytest.mark.parametrize(
    ("men", "women", "count"),
    [
        ("2,3,1/2,1,3/1,2,3", "name,choice 1/1,1/2,2/3,3", 3),
        (",x,y/a,1,2/b,2,1", "x,a,b/y,b,a", 2),
        ("a,x,y/b,y,x", "lab,Plätze,choice 1/x,2,a/y,3,b", 2),
        ("id,p 1,p 2,q 1,q 2/a,x,y,y,x/b,y,x,x,y", "x,a,b/y,b,a", 2),
        ("Ugo,2,1/Vik,1,2", "Xia/Yun", 1),
    ],
)
def test_each_offer_of_a_refusal_gives_the_lists_shown_under_it(cli, men, women, count):
    Path("m.csv").write_text(men.replace("/", "\n"))
    Path("w.csv").write_text(women.replace("/", "\n"), encoding="utf-8")
    command = ["run", "--men", "m.csv", "--women", "w.csv"]
    refusal = cli(*command)
    offers = re.findall(r", add (--.*)\n +(\S.*)\n +(\S.*)", refusal.err)
    assert refusal.code == 2 and len(offers) >= count
    for options, *lists in offers:
        outcome = cli(*command, *shlex.split(options))
        assert "\n  ".join(lists) in outcome.err.replace("\n        ", "\n  "), options


@pytest.mark.parametrize(
    "text",
    [
        'Flat A,"b2, b1, b3"/Flat B,"b3, b2, b1"/Flat C,"b1, b3, b2"',
        'id,gpa,preferences/Flat A,6.4,"b2, b1, b3"/Flat B,8.1,"b3, b2, b1"/Flat C,7,"b1, b3, b2"',
        "id\tpreferences/Flat A\tb2, b1, b3/Flat B\tb3, b2, b1/Flat C\tb1, b3, b2",
        "id,choice 1,choice 2,choice 3/---,---,---,---/Flat A,b2,b1,b3/Flat B,b3/Flat C,b1/```",
    ],
)
def test_a_lone_table_stays_upright(read, text):
    market = read(text, None)
    assert list(market.men) == ["Flat A", "Flat B", "Flat C"]
    assert market.men["Flat A"] == ["b2", "b1", "b3"]


@pytest.mark.parametrize(
    "cells", [["Lee, Ann", "Wu, Bo", "Lee, Ann"], ["Tea, cakes, Oak", "Oak, Tea, cakes"]]
)
def test_a_comma_that_may_be_within_a_name_splits_nothing(read, cells):
    rows = "/".join(f's{i},"{cell}"' for i, cell in enumerate(cells))
    with pytest.raises(MarketError, match="Give the other side's names"):
        read(f"id,preferences/{rows}", None)


def test_a_pair_of_ranks_is_no_decimal_but_halves_and_marks_are(read):
    with pytest.raises(MarketError, match="both sides' ranks"):
        read(',x,y,z/a,"1,2",3,4/b,1,2,3', men_layout="ranks")
    assert read(";x;y;z/a;2,5;2,5;1/b;1,7;1,3;2,0", men_layout="ranks").men == {
        "a": ["z", "x", "y"],
        "b": ["y", "x", "z"],
    }


POOL = "Ali,Bex,Cam/Bex,Cam,Ali/Cam,Ali,Bex"


@pytest.mark.parametrize(
    ("tables", "options"),
    [
        ([POOL, None], {}),
        ([POOL, POOL], {}),
        (["1,2,3/2,3,1/3,1,2", None], {"men_column": ["name=A", "choice=B:C"]}),
        ([",Ali,Bex,Cam/Ali,,1,2/Bex,2,,1/Cam,1,2,", None], {"men_layout": "ranks"}),
    ],
)
def test_one_pool_is_refused_as_roommates(read, tables, options):
    with pytest.raises(MarketError, match="roommates"):
        read(*tables, **options)


def test_two_sides_may_share_their_names(read):
    both = "name,choice 1,choice 2/A,A,B/B,B,A"
    assert read(both, both).women == {"A": ["A", "B"], "B": ["B", "A"]}


def test_both_sides_in_one_table_are_offered_their_ranges(read):
    with pytest.raises(MarketError, match=r"--men-range A1:C2 --women-range A3:C5\s+a: x > y"):
        read("a,x,y/b,y,x//x,a,b/y,b,a", None)


def test_the_second_sheet_is_the_womens_only_beside_the_mens_first(tmp_path):
    path = workbook(tmp_path / "b.xlsx", one=[["a", "x"]], two=[["x", "a"]])
    assert read_tables(path, path, report=len).women == {"x": ["a"]}
    men = workbook(tmp_path / "m.xlsx", only=[["a", "x"]])
    with pytest.raises(MarketError, match=r"b\.xlsx:two"):
        read_tables(men, path, report=len)


def test_a_sheet_that_may_be_meant_is_not_skipped_in_silence(tmp_path):
    path = workbook(tmp_path / "b.xlsx", old=[["a", "x"]], new=[["a", "x"], ["b", "x"]])
    said = []
    read_tables(path, men_layout="lists", report=said.append)
    (warning,) = warnings(said)
    assert "not using the sheets 'new'" in warning


def test_a_failed_formula_is_no_comment(read):
    assert list(read("id,choice 1/a,x/#REF!,y/b,y").men) == ["a", "#REF!", "b"]


def test_namesakes_are_not_taken_for_one_person_who_answered_twice(read):
    men = "first name,last name,choice 1,choice 2/Al,Roe,x,y/Al,Poe,y,x/Bo,Roe,x,y"
    with pytest.raises(MarketError, match="Is it part of it"):
        read(men, None)


def test_namesakes_under_other_headers_are_offered_the_rest_of_their_names(read):
    men = "Vorn,Nachn,choice 1,choice 2/Al,Roe,x,y/Al,Poe,y,x/Bo,Roe,x,y/Cy,Doe,x,y"
    read(men, None, men_layout="lists", men_header_rows=1)
    (warning,) = warnings(read.said)
    columns = re.findall(r"--men-column (name=\w+)", warning.partition("part of the name")[2])
    assert list(read(men, None, men_column=columns).men) == ["Al Roe", "Al Poe", "Bo Roe", "Cy Doe"]


def test_two_columns_that_could_give_the_order_are_both_offered(read):
    with pytest.raises(MarketError, match=r"(?s)'maths score'.*x: a > b.*'art score'.*x: b > a"):
        read(HEADED, "id,maths score,art score/a,9,1/b,2,8")


@pytest.mark.parametrize("header", ["", "id,preferences/"])
@pytest.mark.parametrize("mark", [";", "|"])
def test_a_mark_within_whole_lists_is_not_the_files_separator(read, header, mark):
    men = f"{header}a,x;y;z/b,y;z;x/c,z".replace(";", mark)
    assert read(men, None, "x/y/z").men == {"a": list("xyz"), "b": list("yzx"), "c": ["z"]}


def test_a_comma_within_names_is_not_the_files_separator(read):
    assert list(read("Lee,Al;x;y;z/Wu,Bo;y;z;x", None, "x/y/z").men) == ["Lee,Al", "Wu,Bo"]


def test_headers_make_a_table_long_though_no_option_repeats(read):
    market = read("student,school,rank/0,3,1/1,1,1/1,2,2", None, "name,seats/1,1/2,1/3,1")
    assert market.men == {"0": ["3"], "1": ["1", "2"]}


def test_a_reading_in_which_people_list_themselves_is_no_rival(read):
    assert read("1,2/W,U/X,X", "student,mark/1,90/2,87").men == {"1": ["W", "X"], "2": ["U", "X"]}


def test_first_choices_alone_make_a_long_table(read):
    market = read("student,school,rank/a,1,1/b,0,1", "school,choice 1,choice 2/0,b/1,a,b")
    assert market.men == {"a": ["1"], "b": ["0"]}


def test_of_two_readings_the_one_in_which_nobody_lists_himself_wins(read):
    market = read("Spring term/Hal,Ann,Jon/h1,h2,h1", None)
    assert market.men == {"Hal": ["h1"], "Ann": ["h2"], "Jon": ["h1"]}


def test_the_headers_mark_is_the_separator(read):
    market = read("id\tpreferences/a\tx|y|z/b\tx|z|y", None, "x/y/z")
    assert market.men == {"a": ["x", "y", "z"], "b": ["x", "z", "y"]}


def test_a_list_of_two_is_no_surname_and_first_name(read):
    market = read("s1,s2,s3/2,2,1/,1,", 'id,preferences/1,s2/2,"s3, s1"')
    assert market.men == {"s1": ["2"], "s2": ["2", "1"], "s3": ["1"]}


def test_a_header_of_two_cells_shows_the_separator(read):
    market = read("name,preferences/a,x;y;z/b,x;z;y", None, "x/y/z")
    assert market.men == {"a": ["x", "y", "z"], "b": ["x", "z", "y"]}
