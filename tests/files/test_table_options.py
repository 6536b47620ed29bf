"""Ranges, an order from the men's own table, names alone, and names in two columns."""

from datetime import datetime, timedelta
from pathlib import Path
from random import Random

import pandas as pd
import pytest

from market import MarketError, read_tables

STACKED = """Spring round
student,choice 1,choice 2,,Key
a,x,y,,1 is best
b,y,x
school,1,2
x,b,a
y,a,b
school,seats
x,2
y,0
"""


def test_ranges_cut_three_tables_from_one_file(cli):
    Path("all.csv").write_text(STACKED)
    ranges = ["--men-range", "a2:$C$4", "--women-range", "5:7", "--capacities-range", "A8:B99"]
    files = ["--men", "all.csv", "--women", "all.csv", "--capacities", "all.csv"]
    market = cli("convert", *files, *ranges, "--women-header-rows", 1).json
    assert market["men"] == {"a": ["x", "y"], "b": ["y", "x"]}
    assert market["women"] == {"x": ["b", "a"], "y": ["a", "b"]}
    assert market["capacities"] == {"women": {"x": 2, "y": 0}}


def test_one_range_serves_a_table_of_both_sides_scores(cli):
    Path("s.csv").write_text(",x,y,,Key\na,0.9,0.1,,1 is best\nb,0.2,0.3\nmean,0.55,0.2")
    market = cli("convert", "--scores", "s.csv", "--men-range", "A1:C3").json
    assert market["women"] == {"x": ["a", "b"], "y": ["b", "a"]}


@pytest.mark.parametrize(
    ("text", "message"),
    [("A1", "top left"), ("C3:A1", "top left"), ("1A:2B", "top left"), ("H1:J9", "in A1:B2")],
)
def test_bad_ranges(read, text, message):
    with pytest.raises(MarketError, match=message):
        read("a,x/b,y", men_range=text)


@pytest.mark.parametrize("ignored", ["Mean", "D", "D:D"])
def test_by_column_a_header_or_a_letter_drops_that_column(read, ignored):
    text = "Code,a,b,Mean/x,3,1,2/y,1,2,1.5/Year,9,9,9"
    column = [f"ignore={ignored}", "ignore=Year"]
    market = read(text, None, men_layout="scores-by-column", men_column=column)
    assert market.men == {"a": ["x", "y"], "b": ["y", "x"]}


def order(read, cells, role="turn"):
    frame = pd.DataFrame({"name": [f"s{i}" for i in range(len(cells))], "at": cells, "choice": "x"})
    market = read_tables(frame, men_column={role: "at"}, ties="listed", report=read.said.append)
    return [int(name[1:]) for name in market.women["x"]]


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%dT%H:%M:%SZ",
        "%Y/%m/%d %I:%M:%S %p GMT+1",
        "%d.%m.%Y %H:%M:%S",
        "%m/%d/%y %H:%M:%S",
        "%A, %B %d, %Y at %I:%M:%S%p",
        "%d-%b-%Y %H:%M:%S.%f",
    ],
)
def test_turns_follow_the_times_that_were_written(read, form):
    seconds = Random(1).sample(range(90 * 86_400), 40)
    times = [datetime(2025, 12, 1) + timedelta(seconds=each) for each in seconds]
    assert order(read, [time.strftime(form) for time in times]) == sorted(
        range(40), key=seconds.__getitem__
    )


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["03/05/2026 9:00", "03/04/2026 10:00"], [1, 0]),
        (["2026-03-02 10:00+02:00", "2026-03-02 09:00+00:00"], [0, 1]),
        (["2026/11/01 1:10 AM EST", "2026/11/01 1:50 AM EDT"], [1, 0]),
        (["10:15", "9:40"], [1, 0]),
        (["2", "0", "-1", "10"], [2, 1, 0, 3]),
    ],
)
def test_turns(read, cells, expected):
    assert order(read, cells) == expected


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["03/05/2026", "04/03/2026"], "row 2, column 2.*day-first or month-first"),
        (["2026-03-02", "2026-03-04", "3/3/2026"], "row 4.*not written like the others"),
        (["2026-03-02 9:00 EST", "2026-03-02 9:00 PST"], "time zone"),
        (["2026-03-02 25:00", "2026-03-02 9:00"], "no such time"),
        (["1", "early"], "row 3.*'early' is not a number"),
        (["", ""], "this column is empty"),
    ],
)
def test_turns_that_cannot_be_ordered(read, cells, message):
    with pytest.raises(MarketError, match=message):
        order(read, cells)


def test_merit_ties_stay_ties_and_a_blank_is_reported(read):
    assert order(read, ["0", "", "3.5", "3.5", "-1"], "merit") == [2, 3, 0, 4]
    assert "  x: s2 = s3 > s0 > s4" in read.said
    assert any("gives no place to s1" in line for line in read.said)


def test_a_later_response_takes_the_later_turn(read):
    form = "Timestamp,id,choice 1/2026-03-01 9:00,a,x/2026-03-01 9:05,b,x/2026-03-01 9:09,a,x"
    assert read(form, None, men_column="turn=Timestamp").women["x"] == ["b", "a"]


def test_a_form_that_is_sorted_newest_first_is_refused(read):
    form = "Timestamp,id,choice 1/2026-03-01 9:09,a,x/2026-03-01 9:05,b,x/2026-03-01 9:00,a,y"
    with pytest.raises(MarketError, match=r"row 4.*oldest first"):
        read(form, None, men_column="turn=Timestamp")


def test_of_three_responses_the_lowest_must_be_the_newest(read):
    form = "Timestamp,id,choice 1/2026-03-01 9:00,a,x/2026-03-01 9:05,b,x/2026-03-01 9:30,a,x"
    form += "/2026-03-01 9:02,a,x"
    with pytest.raises(MarketError, match=r"row 5.*oldest first"):
        read(form, None, men_column="turn=Timestamp")
    form += "/2026-03-01 9:40,a,x"
    assert read(form, None, men_column="turn=Timestamp").women["x"] == ["b", "a"]


def test_a_day_and_a_month_are_no_decimal(read):
    with pytest.raises(MarketError, match=r"15\.03"):
        read("Date,id,choice 1/15.03,a,x/02.04,b,x", None, men_column="turn=Date")


def test_merit_from_a_column_of_ranks_gets_a_warning(read):
    read("id,class rank,choice 1/a,1,x/b,2,x", None, men_column="merit=class rank")
    assert any("If 1 is best, write turn=" in line for line in read.said)


def test_an_order_beside_the_womens_places_and_in_a_long_table(read):
    long = "student,school,rank,gpa/a,x,1,3.1/a,y,2,/b,x,1,3.9/b,y,2,3.9"
    market = read(long, "school,seats/x,2/y,1", men_column="merit=gpa")
    assert (market.women["y"], market.women.capacity("x")) == (["b", "a"], 2)
    with pytest.raises(MarketError, match=r"row 3.*'3\.2' here and '3\.1'"):
        read(long.replace("2,/", "2,3.2/"), None, men_column="merit=gpa")


@pytest.mark.parametrize(
    ("women", "options", "message"),
    [
        ("x,a", {"men_column": "merit=gpa"}, "gives that side's preferences"),
        (None, {"men_column": ["merit=gpa", "turn=n"]}, "more than one column"),
        ("id,gpa/a,3", {"women_column": "merit=gpa"}, "roles for --men-column"),
    ],
)
def test_two_orders_are_refused(read, women, options, message):
    with pytest.raises(MarketError, match=message):
        read("id,gpa,n,choice 1/a,3,1,x", women, **options)


@pytest.mark.parametrize("names", ["z/x/y", "Supervisor name/z/x/y", "z,x,y", "# labs/z/x/y"])
def test_names_alone_have_one_place_each(read, names):
    women = read("a,x,y/b,y", None, names).women
    assert (list(women), women.capacities.tolist()) == (["z", "x", "y"], [1, 1, 1])


def test_numbers_alone_are_names_only_if_the_men_choose_them(read):
    assert list(read("id,choice 1/a,101/b,103", None, "101/102/103").women) == ["101", "102", "103"]
    assert read("id,choice 1/a,1/b,2", None, "5/2").women.capacities.tolist() == [5, 2]


def test_names_alone_leave_the_places_in_the_womens_table(read):
    assert read("a,x", "lab,seats,choice 1/x,3,a", "x").women.capacity("x") == 3


def test_a_dictionary_of_places_may_have_a_woman_whom_nobody_chose():
    men = pd.DataFrame({"id": ["a"], "choice 1": ["oak"]})
    assert list(read_tables(men, None, {"oak": 1, "elm": 3}, report=len).women) == ["oak", "elm"]
    with pytest.raises(MarketError, match="'oka' has a capacity"):
        read_tables(men, None, {"oka": 2}, report=len)


@pytest.mark.parametrize("name", ["Mae Moss", "Moss Mae", "Moss, Mae", "Dr Mae Moss", "Mae"])
def test_names_are_joined_as_the_choices_have_them(read, name):
    staff = "title,first name,last name,seats/Dr,Mae,Moss,2/Dr,Ned,Nash,1"
    for tables in ([staff], [None, staff]):
        assert read(f'id,choice 1/a,"{name}"', *tables).women.capacity(name) == 2


@pytest.mark.parametrize("row", ["a,x,∅,y", "a,x,none,y", "a,x,a,y", "a,x > None > y", "a,x,∅"])
@pytest.mark.parametrize("unlisted", ["unacceptable", "last"])
def test_a_list_that_is_ended_stays_ended(read, row, unlisted):
    assert read(f"{row}/b,y,x,z", unlisted=unlisted).men["a"] == ["x"]


def test_choices_with_only_blanks_for_names_are_refused(read):
    with pytest.raises(MarketError, match="taken from 'choice 1'"):
        read("choice 1,choice 2/NA,oak/NA,elm", None)


def test_the_column_that_picks_rows_is_not_joined_into_a_name(read):
    women = "first name,last name,seats/Mae,Moss,2/Ned,Nash,1"
    with pytest.raises(MarketError, match="Mae Moss"):
        read("id,choice 1/a,Mae Moss", women, women_rows={"B": "Moss"})


def test_rows_picked_by_a_column_of_comments_are_refused(read):
    with pytest.raises(MarketError, match="only titles or comments"):
        read("# note,,,x/ann,oak,elm,/bob,elm,oak,", None, men_rows={"D": "x"})
