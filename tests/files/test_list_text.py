"""A whole market in one text file."""

import pytest
from hypothesis import given
from strategies import markets

from market import Market, MarketError, format_market, read_market
from market.files.read import parse_market

MARKET = Market(
    {"m1": ["w2", "w1"], "m2": ["w1"]}, {"w1": ["m1", "m2"], "w2": ["m1"]}, {"women": {"w1": 2}}
)


@pytest.fixture
def typed(tmp_path):
    def read(text, **options):
        (tmp_path / "m.txt").write_text(text.replace("/", "\n"), encoding="utf-8")
        return read_market(tmp_path / "m.txt", **options)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "m1: w2 > w1/m2: w1//w1 (2): m1 > m2/w2: m1",
        "# from the book/m1: w2 ≻ w1  # picky/m2: w1/w1 (2): m1 ≻ m2/w2: m1",
        "Men/m1: w2, w1//m2: w1//Women:/w1: 2: m1, m2/w2: m1",
        "w1 [2]: m1 m2/w2: m1//m1: w2 w1/m2: w1",
        "m1: (w2, w1)/m2: (w1)//w1 (2): (m1, m2)/w2: (m1)",
    ],
)
def test_spellings(typed, text):
    assert typed(text) == MARKET


def test_headings_say_who_proposes_and_names_may_have_spaces(typed):
    market = typed("# Schools/St Mary: Ann Lee = Bo/# Students/Ann Lee: St Mary/Bo: St Mary")
    assert (market.men.label, market.men["Bo"], market.women.has_ties) == (
        "students",
        ["St Mary"],
        True,
    )


def test_both_sides_may_be_numbered(typed):
    assert typed("1: 2/2: 1 2//1: 2 1/2: 1").men == {"1": ["2"], "2": ["1", "2"]}


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("2/1 0/0 1//0 1/0 1", {"m0": ["w1", "w0"]}),
        ("2/al yo xi/bo xi yo/xi al bo/yo al bo", {"al": ["yo", "xi"]}),
    ],
)
def test_homework_from_zero_or_with_names(typed, text, first):
    assert typed(text).men.items() >= first.items()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("m1: w1 > w3//w1: m1", "line 1: 'w3' is not one of the women"),
        ("m1: w1/m1: w1//w1: m1", "line 2: 'm1' has a list already"),
        ("m1: (w1/m2: w1//w1: m1", "never closed"),
        ("a: x/b:/x: a", "one blank line"),
        ("a: x y/b: y x/c: x", "only one side"),
        ("a: x/b: x/oops//x: a", "line 3: expected a name"),
    ],
)
def test_refusals(typed, text, message):
    with pytest.raises(MarketError, match=message):
        typed(text)


@given(markets(least=1))
def test_a_printed_market_reads_back(market):
    assert parse_market(format_market(market), "") == market


def test_awkward_names_read_back(cli):
    names = ["a: b", "# c", 'd "e"', "Lab (2)", "x > y", "men", "é\n", " pad", "1"]
    market = Market(dict.fromkeys(names, tuple(names)), dict.fromkeys(names, tuple(names[::-1])))
    assert parse_market(format_market(market), "") == market
    cli("convert", "roth-sotomayor-colleges", "--text", "--out", "m.txt")
    assert (
        cli("run", "m.txt", "--json").json == cli("run", "roth-sotomayor-colleges", "--json").json
    )
