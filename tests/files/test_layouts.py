"""Random markets written in every layout and every kind of file, then read back."""

import re
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sheets import NAMES, drawn, save, table, turned, workbook

from market import Market, MarketError, read_market, read_tables


@settings(max_examples=100)
@given(st.randoms(use_true_random=True))
def test_any_layout_reads_back_and_is_never_misread_without_options(rng):
    names, people, lists, seats = drawn(rng)
    expected = Market(*lists, {"women": seats})
    with tempfile.TemporaryDirectory() as folder:
        paths, layouts = [], {}
        for side, own, others in zip(("men", "women"), lists, people[::-1], strict=True):
            styles = ["padded", "form", "one cell", "grid", "ranks", "scores"]
            style = rng.choice(styles + ["ragged"] * (names is not NAMES[-1]))
            rows, layout = table(own, others, style, rng)
            if style in ("ragged", "padded", "ranks", "scores") and rng.random() < 0.5:
                rows, layout = turned(rows), f"{layout}-by-column"
            layouts[f"{side}_layout"] = layout
            paths.append(save(rows, Path(folder) / f"{side}.csv", rng))
        rows = [["name", "seats"]] * rng.randint(0, 1) + [[n, str(s)] for n, s in seats.items()]
        paths.append(save(rows, Path(folder) / "seats.csv", rng))

        assert read_tables(*paths, **layouts, report=len) == expected
        try:
            assert read_tables(*paths, report=len) == expected
        except MarketError as error:
            assert "-layout" in str(error)
            assert names is NAMES[-1] or "ranks" in str(layouts) or "scores" in str(layouts)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("id,2nd choice,1st choice/a,x,y/b,,z", {}),
        ("id,choice 1,choice 2,why this choice?/a,Y ,x,z/b,z,,x", {}),
        ("id,Wunsch 1,Wunsch 2/a,y,x/b,z,", {}),
        ("id,choice 1/a,y,x/b,z", {}),
        ("Name,Student ID,first,second/Ann,a,y,x/Bob,b,z,-", {}),
        ("Exported,Monday/id,choice 1,choice 2/a,y,x/b,z", {}),
        ("sep=;/a;y;x/b;z", {}),
        ("a: y > x/b: z", {}),
        ("id,list/a,y x/b,z", {}),
        ("id,list/a,\"['y', 'x']\"/b,['z']", {}),
        ('id,list/a,"(y, x)"/b,(z)', {}),
        ("x,y,z/a,2,1,0/b,0,0,1", {"men_layout": "ranks"}),
        (",x,y,z/a,second,first,/b,,,#1", {}),
        ('id,Q [x],Q [y],Q [z]/a,2nd,"3rd, 1st",/b,,,1st', {}),
        ("id,Rank [x],Rank [y],Rank [z]/a,2,1,/b,,,1", {}),
        (";x;y;z/a;950;1.200,5;/b;;;0,5", {}),
        (',x,y,z/a,950.5,"1,200",/b,,,3', {"men_layout": "scores"}),
        (",x,y,z/a,9%,10%,0%/b,0%,0%,5%", {"men_reservation": 0}),
    ],
)
def test_spellings_of_one_side(read, text, options):
    assert read(text, **options).men == {"a": ["y", "x"], "b": ["z"]}


@pytest.mark.parametrize(
    "text",
    [
        'id,list/a,"(x y), z"/b,',
        "id,list/a,x = y > z/b,",
        'id,choice 1,choice 2/a,"x, y",z/b,,',
        ",x,y,z/a,1=,1=,3/b,,,",
        ",x,y,z/a,T1,T1,3/b,,,",
        ",x,y,z/a,1-2,1-2,3/b,,,",
    ],
)
def test_spellings_of_a_tie(read, text):
    market = read(text, women_layout="lists")
    assert (market.men["a"], market.description) == (
        ["x", "y", "z"],
        "1 tie broken in listed order",
    )


def test_a_first_row_of_misspellings_is_not_a_header(read):
    with pytest.raises(MarketError, match=r"row 1, column 2 \(B\): 'oakk'"):
        read("s1,oakk/s2,oak,elm/s3,elm,oak", "oak,s2,s3/elm,s3,s2")


def test_a_form_alone_names_its_options(read):
    assert read("id,Q [Lab 1],Q [Lab 2]/a,2nd,1st/b,1st,", None).men["a"] == ["Lab 2", "Lab 1"]
    market = read(
        "id,Year,Year abroad,Lab/Student A,3,1,2/Student B,2,2,1", None, men_layout="ranks"
    )
    assert list(market.women) == ["Year abroad", "Lab"]


def test_a_column_that_may_be_capacities_is_used_or_asked_about(read):
    women = "lab,{},choice 1,choice 2/x,2,a,b/y,3,b,a"
    assert read("a,x,y/b,y,x", women.format("Max students")).women.capacity("y") == 3
    with pytest.raises(MarketError, match="--women-column 'capacity=Plätze'"):
        read("a,x,y/b,y,x", women.format("Plätze"))
    for role, places in (("capacity", 3), ("ignore", 1)):
        market = read("a,x,y/b,y,x", women.format("Plätze"), women_column={role: "Plätze"})
        assert market.women.capacity("y") == places


def test_a_first_person_with_no_list_is_not_a_title(read):
    assert read("a/b,z,y").men == {"a": [], "b": ["z", "y"]}


def test_ids_that_a_spreadsheet_has_touched(read):
    market = read('id,choice/7.0,x/="0042",x/42,x', "x,7,0042,42.0")
    assert market.women["x"] == ["7", "0042", "42"]


@pytest.mark.parametrize(
    "merit", ["b/a", "student/b/a", "b,a", "id,rank/a,2/b,1", "id,age,score/a,30,1/b,20,2"]
)
def test_merit_orders(read, merit):
    assert read("a,x,y/b,y", merit, "x,1/y,2").women == {"x": ["b", "a"], "y": ["b", "a"]}


@pytest.mark.parametrize(
    "seats", ["x,2/y,0/z,1", "x,y,z/2,0,1", "room,id,seats/A,x,2/B,y,0/C,Z,1.0"]
)
def test_files_of_capacities(read, seats):
    assert read("a,x/b,y", capacities=seats).women.capacities.tolist() == [2, 0, 1]


def test_bare_lists_may_count_from_zero(read):
    market = read(
        "1 0 2/0 2 1/2 1 0", "2 0 1/0 1 2/1 2 0", men_layout="lists", women_layout="lists"
    )
    assert market.men["0"] == ["1", "0", "2"]


def test_unlisted_last_leaves_a_refusal_alone(read):
    market = read(",x,y,z/a,,0,1/b,1,2,3", men_layout="ranks", unlisted="last")
    assert market.men["a"] == ["z", "x"]


@pytest.mark.parametrize(
    ("tables", "options", "message"),
    [
        (["a,x,y/b,y/A,z"], {}, r"row 3, column 1 \(A\): 'A' is also at row 1"),
        (["id,c1,c2/a,x,y/,y,z/b,x,z"], {}, "row 3.*the name is missing"),
        (['id,choice,note/a,x,"oops/b,y,fine'], {}, "line 2: a quotation mark"),
        (["id,favourite,choice 2/a,x,y/b,y,z"], {}, "'favourite' names women, but is it a choice"),
        ([',x,y,z/a,950,"1,200",1/b,1,2,3'], {"men_layout": "scores"}, "'1,200' is unclear"),
        ([",x,y,z/a,1,2,good/b,1,2,3"], {"men_layout": "ranks"}, "'good' is not a number"),
        ([",x,y,z/a,1,2,-1/b,1,2,3"], {"men_layout": "ranks"}, "row 2, column 4.*negative rank"),
        ([",x,y,zz/a,1,2,3/b,1,2,3"], {"men_layout": "ranks"}, "'zz' is not one of the women"),
        ([",x,y,z/a,1st,2nd,/b,1st,,"], {"men_layout": "scores"}, "ranks, not scores"),
        (["a,x/b,y"], {"men_reservation": 0}, "is for scores"),
        (["a,x/b,y", "x,a/y,b", "x,1/y,two"], {}, "row 2.*whole number"),
        (["a,x/b,y", "x,a/y,b", "x,1/y,1/yy,1"], {}, "'yy' is not one of the women"),
        (["id,choice/ann,x/bob,x", "id,mark/ann,3/bobb,4", "x,1"], {}, "Did you mean 'bob'"),
        (["p,q/r,s"], {"skip_unknown": True}, "no layout"),
        (["a,x/b,y" + "," * 26_000_000], {}, "over the limit"),
    ],
    ids=range(15),
)
def test_refusals(read, tables, options, message):
    with pytest.raises(MarketError, match=message):
        read(*tables, **options)


def test_every_misspelling_is_reported_at_once(read):
    tables = "ann,oak,elms/bob,oakk,elm/cy,oak,elm", "oak,ann,bob,cy/elm,anne,bob,cy"
    with pytest.raises(MarketError) as error:
        read(*tables)
    assert re.findall(r"(\w+\.csv), row (\d), column (\d).*mean '(\w+)'", str(error.value)) == [
        ("men.csv", "1", "3", "elm"),
        ("men.csv", "2", "2", "oak"),
        ("women.csv", "2", "2", "ann"),
    ]
    assert read(*tables, skip_unknown=True).men["bob"] == ["elm"]
    assert sum("skipped" in line for line in read.said) == 3


def test_one_workbook_holds_a_market(tmp_path):
    sheets = {
        "Seats": [["x", 2]],
        "Women": [["x", 7, "b"]],
        "Notes": [["hi"]],
        "Men": [[7, "x"], ["b", "x"]],
    }
    path = workbook(tmp_path / "b.xlsx", **sheets)
    expected = Market({"7": ["x"], "b": ["x"]}, {"x": ["7", "b"]}, {"women": 2})
    assert read_market(path) == read_tables(f"{path}:men", path, f"{path}:Seats") == expected
    with pytest.raises(MarketError, match="Did you mean 'Women'"):
        read_tables(f"{path}:Men", f"{path}:Womn")


def test_unreadable_workbooks(tmp_path):
    with pytest.raises(MarketError, match="cell B1: the formula has no saved value"):
        read_market(workbook(tmp_path / "f.xlsx", men=[["a", "=A1"]]))
    with pytest.raises(MarketError, match="not clear what the sheets"):
        read_market(workbook(tmp_path / "g.xlsx", p=[["a"]], q=[["b"]], r=[["c"]]))
    (tmp_path / "h.xlsx").write_bytes((tmp_path / "g.xlsx").read_bytes()[:300])
    with pytest.raises(MarketError, match="cannot be read as a workbook"):
        read_market(tmp_path / "h.xlsx")


def test_another_code_page(tmp_path):
    (tmp_path / "m.csv").write_bytes("id,choice\nЮля,x\nЯн,x".encode("cp1251"))
    assert list(read_tables(tmp_path / "m.csv", encoding="cp1251").men) == ["Юля", "Ян"]


@pytest.mark.parametrize(
    ("text", "options", "outcome"),
    [
        ("2 2/1 1 2/2 2 1/1 2 1/2 1 2", {}, {"w1": ["m2", "m1"], "w2": ["m1", "m2"]}),
        ("2 1/1: 1/2: 1/1: 2 [2 1]", {}, {"h1": ["r2", "r1"]}),
        ("2 1/1 1/2/1 2 1", {"text_format": "sm"}, {"w1": ["m2", "m1"]}),
        ("2 1/1/2 1/1 2 1", {}, "--text-format"),
        ("2 1/1 1/1 1 1", {}, "has 2 lines"),
        ("1 1/1 (1/1 1 1", {}, "line 2: a bracket"),
        ("1/1/1/1 1/2 3 1 1/1 1 1", {}, "couples"),
    ],
)
def test_numeric_text(text, options, outcome, tmp_path):
    (tmp_path / "m.txt").write_text(text.replace("/", "\n"))
    if isinstance(outcome, str):
        with pytest.raises(MarketError, match=outcome):
            read_market(tmp_path / "m.txt", **options)
    else:
        assert read_market(tmp_path / "m.txt", ties="listed", **options).women == outcome


def test_a_bad_cell_in_a_shared_table_is_an_error_not_another_layout(read):
    shared = ",x,y,z/a,about 0.9,0.8,0.1/b,0.7,0.2,/c,0.3,0.6,0.4"
    with pytest.raises(MarketError, match=r"'about 0\.9' is not a number"):
        read(shared, shared, men_layout="scores", women_layout="scores-by-column")


def test_totals_and_notes_are_not_people(read):
    shared = ",x,y,Notes/a,0.9,0.8,late/b,0.1,0.2,/Total,1,1,"
    market = read(shared, shared, men_layout="scores", women_layout="scores-by-column")
    assert (list(market.men), list(market.women)) == (["a", "b"], ["x", "y"])
    assert "skipped 'Total'" in read.said[0]


def test_misspelt_lists_beside_numbers_are_not_a_merit_order(read):
    with pytest.raises(MarketError, match="'bobb' is not one of the men"):
        read("ann,x,y/bob,y,x", "lab,score,choice 1,choice 2/x,1,ann,bobb/y,2,bob,ann")


def test_commas_in_a_title_and_in_names_do_not_outvote_tabs(tmp_path):
    men, women = tmp_path / "men.csv", tmp_path / "women.csv"
    men.write_text("Mark\tOak\nLi, Wei\tElm\tTea, cakes\n")
    women.write_text("Lists, spring term\nTea, cakes\tMark\nElm\tLi, Wei\nOak\tMark\tLi, Wei\n")
    market = read_tables(men, women, men_layout="lists", women_layout="lists", report=len)
    assert market.women == {"Tea, cakes": ["Mark"], "Elm": ["Li, Wei"], "Oak": ["Mark", "Li, Wei"]}
