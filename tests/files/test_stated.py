"""Saying what a table's columns are; long tables; DataFrames; and guesses that must stop."""

import os
import zipfile

import pandas as pd
import pytest
from openpyxl import load_workbook
from sheets import workbook

from market import Market, MarketError, read_market, read_matching, read_tables, write_market

WANTED = {"a": ["y", "x"], "b": ["z"]}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (
            "Uhr,Kürzel,sonst,lieber,Ort/9,a,x,y,z/8,b,,z,x",
            {"name": "kürzel", "choice": ["lieber", "sonst"]},
        ),
        ("z,a,x,y/x,b,,z", ["name=B", "choice=D-C"]),
        ("y,x,a/z,,b", ["name=c", "choice=A:B"]),
        ("id,choice 1,choice 2,second thoughts/a,y,x,z/b,z,,x", "ignore=second thoughts"),
        ("wer,x,y,z,Jahr/a,2,1,,3/b,,,1,4", {"rank": "B:D"}),
        ("wo,wer,Punkte/x,a,5/z,b,1/y,a,7", {"name": "wer", "option": "wo", "score": "Punkte"}),
        ("a,y/b,z/a,x", {"name": "A", "option": "B"}),
    ],
)
@pytest.mark.parametrize("women", ["x,a,b/y,b,a/z,a,b", None])
def test_stated_columns(read, text, options, women):
    assert read(text, women, men_column=options).men == WANTED


def test_people_in_columns_go_by_row_numbers(read):
    text = "z,x/a,b/x,/y,z"
    options = {"men_layout": "lists-by-column", "men_column": ["name=2", "choice=4:3"]}
    assert read(text, **options).men == WANTED


def test_rows_with_no_names_are_numbered(read):
    market = read("erst,dann/y,x/z,", None, men_column={"choice": ["erst", "dann"]})
    assert market.men == {"1": ["y", "x"], "2": ["z"]}


def test_names_split_over_two_columns(read):
    tables = "first name,last name,choice/Ann,Lee,x/Bo,Wu,x", "lab,Liste/x,Bo Wu; Ann Lee"
    assert read(*tables).women["x"] == ["Bo Wu", "Ann Lee"]
    assert read(*tables, men_column={"name": "A:B"}).women["x"] == ["Bo Wu", "Ann Lee"]


def test_capacities_among_other_columns(read):
    seats = "min seats,Raum,Plätze,Ort/0,12,2,x/1,14,3,y/0,15,0,z"
    with pytest.raises(MarketError, match="--capacities-column 'capacity=Plätze'"):
        read("a,x/b,y", capacities=seats)
    market = read("a,x/b,y", capacities=seats, capacities_column="capacity=Plätze")
    assert market.women.capacities.tolist() == [2, 3, 0]
    assert "not using 'min seats' and 'Raum'" in read.said[2]


def test_a_list_of_places_is_no_table_of_ranks_when_the_men_are_numbered(read):
    market = read("id,choice 1/1,p1/2,p2/3,p1", "project,capacity,tutor/p1,1,A/p2,2,B")
    assert (market.women["p1"], market.women.capacity("p2")) == (["1", "2", "3"], 2)


@pytest.mark.parametrize(
    ("tables", "options", "message"),
    [
        (["id,A,B/a,1,2/b,2,1", None], {"men_column": "ignore=B"}, "Write C:C or B:B"),
        (["id,choice/a,x"], {"men_column": "name=idd x"}, "no such column"),
        (["id,choice/a,x"], {"men_column": "nam=id"}, "Did you mean 'name'"),
        (["id,choice/a,x"], {"men_column": "id"}, "takes ROLE=COLUMN"),
        (["id,choice/a,x"], {"men_column": ["name=A", "choice=A:B"]}, "two roles"),
        (["id,p,q/a,x,1"], {"men_column": ["choice=p", "rank=q"]}, "choice and rank together"),
        (["id,choice/a,x", None], {"women_column": "name=A"}, "needs a file"),
        (["id,choice/a,x"], {"men_rows": "id=q"}, "no row .* has 'q'"),
        (["student,school,rank/a,x,1/a,y,2/a,x,3/b,x,1"], {}, "'a' and 'x' are also in row 2"),
        (["student,school,n/a,x,1/a,y,2/b,x,1"], {}, r"rank=C\s+a: x > y[\s\S]+score=C\s+a: y > x"),
        (
            ["student,school,student rank,school rank/a,x,1,2/a,y,2,1/b,x,1,1", None],
            {},
            "women's side",
        ),
        (
            ["Schüler,Wunsch,sonst/ann,x,y/bo,y,x", None],
            {"men_layout": "lists"},
            "looks like a header",
        ),
        (["id,choice 1/a,/b,"], {}, "none of the men lists anybody"),
        (["id,choice 1/1,x/2,y", "x,2/y,1"], {}, "as --capacities instead"),
        (
            ["id,choice 1/1,x/2,y", "x,2,2,1/y,1,1,2"],
            {"women_layout": "lists"},
            "are these numbers capacities",
        ),
        (
            [',x,y/a,"1,3","2,1"/b,"2,1","1,2"/c,"1,2","2,3"', None],
            {"men_layout": "scores"},
            "both sides' ranks",
        ),
    ],
)
def test_refusals(read, tables, options, message):
    with pytest.raises(MarketError, match=message):
        read(*tables, **options)


def test_skipping_is_not_advised_for_a_misspelling(read):
    with pytest.raises(MarketError) as caught:
        read("ann,oak,elms/bob,oak,elm", "oak,ann,bob/elm,bob,ann")
    assert "--skip-unknown" not in str(caught.value)


LONG = pd.DataFrame(
    [
        (901, "x", "a", 2, 0.5),
        (902, "z", "b", 1, 0.1),
        (903, "y", "a", 1, 0.7),
        (904, "x", "b", 2, 0.9),
    ],
    columns=["application id", "school", "student", "student_rank", "school_score"],
)
BOTH = Market({"a": ["y", "x"], "b": ["z", "x"]}, {"x": ["b", "a"], "z": ["b"], "y": ["a"]})


def test_a_long_table_with_both_sides_numbers(tmp_path):
    LONG.to_excel(tmp_path / "long.xlsx", index=False)
    assert read_market(LONG) == read_market(tmp_path / "long.xlsx") == BOTH
    assert read_market(LONG.assign(seats=[2, 1, 1, 2])).women.capacity("x") == 2
    with pytest.raises(MarketError, match="is 2 in an earlier row"):
        read_market(LONG.assign(seats=[2, 1, 1, 3]))
    french = LONG.set_axis(["n", "école", "élève", "vœu", "note"], axis=1)
    men = {"name": "élève", "option": "école", "rank": "vœu"}
    assert read_market(french, men_column=men, women_column={"score": "note"}) == BOTH


def test_dataframes_stand_wherever_files_do():
    ranks = LONG.pivot(index="student", columns="school", values="student_rank")
    lists = pd.DataFrame({"school": ["x", "y", "z"], "list": [["b", "a"], ["a"], ["b"]]})
    market = read_tables(ranks, lists, pd.Series({"x": 2, "y": 1, "z": 0}), men_layout="ranks")
    assert (market.men, market.women) == (BOTH.men, BOTH.women)
    assert market.women.capacities.tolist() == [2, 1, 0]
    assert read_matching(market, pd.DataFrame({"man": ["a"], "woman": ["y"]})).pairs == [("a", "y")]


def test_hidden_rows_are_noted_and_a_merged_title_stays_a_title(tmp_path):
    path = workbook(tmp_path / "b.xlsx", men=[["Spring"], ["id", "choice"], ["a", "x"], ["b", "x"]])
    book = load_workbook(path)
    book["men"].merge_cells("A1:B1")
    book["men"].row_dimensions[4].hidden = True
    book.save(path)
    said = []
    assert list(read_market(path, report=said.append).men) == ["a", "b"]
    assert sum("hidden rows (4)" in line for line in said) == 1


def test_uncalculated_formulas_matter_only_where_they_are_read(tmp_path):
    path = workbook(tmp_path / "b.xlsx", men=[["id", "choice", "total"], ["a", "x", "=1+1"]])
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "c.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(
                name, old.read(name).replace(b"<v></v>", b"<v>0</v>").replace(b"<v />", b"<v>0</v>")
            )
    assert read_market(tmp_path / "c.xlsx").men == {"a": ["x"]}


@pytest.mark.skipif(os.name != "posix", reason="needs file modes")
def test_replacing_a_private_file_keeps_it_private(tmp_path):
    (path := tmp_path / "m.json").touch(0o600)
    write_market(BOTH, path, overwrite=True)
    assert path.stat().st_mode & 0o777 == 0o600
