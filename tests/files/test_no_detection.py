"""A table whose columns are all stated is read without running anything in `detection/`."""

import sys
from pathlib import Path

import pytest

from market import MarketError
from market.files import detection

WANTED = {"a": ["y", "x"], "b": ["x"]}
LISTS = "wer,erst,dann/a,y,x/b,x,"
LIST_COLUMNS = ["name=wer", "choice=erst", "choice=dann"]
WOMEN = "wo,erst,dann/x,a,b/y,b,a"
HER_OPTIONS = {"women_column": ["name=wo", "choice=B:C"]}


@pytest.fixture
def detecting():
    """Collect the names of the functions of `detection/` that run during a test."""
    folder = Path(detection.__file__).parent
    functions = set()

    def note(frame, event, _):
        if event == "call" and Path(frame.f_code.co_filename).parent == folder:
            functions.add(frame.f_code.co_name)

    earlier = sys.getprofile()
    sys.setprofile(note)
    yield functions
    sys.setprofile(earlier)


@pytest.mark.parametrize(
    ("text", "columns", "options"),
    [
        (LISTS, LIST_COLUMNS, {}),
        ("a,y,x/b,x,", ["name=A:A", "choice=B:C"], {"men_header_rows": 0}),
        ("wer,Jahr,erst,dann/# new/a,1,y,x/b,2,x,/Total,3,,", [*LIST_COLUMNS, "ignore=Jahr"], {}),
        ("wer,a,b/erst,y,x/dann,x,", LIST_COLUMNS, {"men_layout": "lists-by-column"}),
        ("wer,x,y/a,2,1/b,1,", ["name=wer", "rank=B:C"], {}),
        ("wer,Rate [x],Rate [y]/a,5,7/b,1,", ["name=wer", "score=B:C"], {}),
        ("wer,a,b/x,2,1/y,1,", ["name=wer", "rank=2:3"], {"men_layout": "ranks-by-column"}),
        ("wer,wo,n/a,x,2/b,x,1/a,y,1", ["name=wer", "option=wo", "rank=C"], {}),
        ("wer,wo/a,y/b,x/a,x", ["name=wer", "option=wo"], {"men_layout": "long"}),
    ],
)
def test_each_stated_layout(read, detecting, text, columns, options):
    assert read(text, WOMEN, men_column=columns, **options, **HER_OPTIONS).men == WANTED
    assert detecting == set()


def test_a_stated_file_of_capacities_may_name_the_women(read, detecting):
    columns = {"men_column": LIST_COLUMNS, "capacities_column": ["name=wo", "capacity=wieviel"]}
    market = read(LISTS, None, "wo,wieviel/x,2/y,3", **columns)
    assert (market.men, market.women.capacities.tolist()) == (WANTED, [2, 3])
    assert detecting == set()


def test_the_cells_of_a_stated_table_are_still_checked(read, detecting):
    long = {"men_column": ["name=wer", "option=wo"], "women_column": ["name=wo", "option=wer"]}
    read("wer,wo/Rene,x/René,x", "wo,wer/x,Rene/x,René", **long)
    assert any("are read as two men" in line for line in read.said)
    with pytest.raises(MarketError, match="both sides' ranks"):
        pairs = 'wer,x,y/a,"1,2","2,1"/b,"2,1","1,2"'
        read(pairs, WOMEN, men_column=["name=wer", "rank=B:C"], **HER_OPTIONS)
    assert detecting == set()


def test_a_column_with_no_role_is_left_to_detection(read, detecting):
    text = "wer,erst,dann,capacity/a,y,x,2/b,x,,1"
    market = read(text, WOMEN, men_column=LIST_COLUMNS, **HER_OPTIONS)
    assert market.men.capacities.tolist() == [2, 1]
    assert "choose" in detecting


def test_stated_choices_that_name_nobody_may_be_positions(read, detecting):
    options = {"men_layout": "lists", "men_column": LIST_COLUMNS}
    assert read("wer,erst,dann/a,2,1/b,1,", WOMEN, **options, **HER_OPTIONS).men == WANTED
    assert "propose_positions" in detecting
