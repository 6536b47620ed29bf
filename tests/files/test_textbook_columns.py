"""A column to a person, the owner under the relation, and which of two blocks proposes."""

from random import Random

import pytest

from market import MarketError, random_market, read_market

MEN = {"m1": ["w1", "w2"], "m2": ["w2"]}
WOMEN = {"w1": ["m2", "m1"], "w2": ["m1", "m2"]}


@pytest.fixture
def typed(tmp_path):
    def typed(text, name="m.txt", **options):
        (tmp_path / name).write_text(text.replace("/", "\n"), encoding="utf-8")
        return read_market(tmp_path / name, ties="listed", report=typed.said.append, **options)

    typed.said = []
    return typed


@pytest.mark.parametrize(
    "text",
    [
        "Pm1 Pm2/w1 w2/w2 -//Pw1 Pw2/m2 m1/m1 m2",
        "P_m1  P_m2/w1    w2/w2/P_w1  P_w2/m2    m1/m1    m2",
        "P (m1)  P (m2) | P (w1)  P (w2)/w1      w2     | m2      m1/w2             | m1      m2",
        "P(m1)\tP(m2)\tP(w1)\tP(w2)/w1\tw2\tm2\tm1/w2\t\tm1\tm2",
        "P(m1),P(m2),P(w1),P(w2)/w1,w2,m2,m1/w2,,m1,m2",
        "≻m1 ≻m2 ≻w1 ≻w2/-----/w1 w2 m2 m1/w2 m2 m1 m2/m1 w1 ∅ ∅",
        "| |Pm1|Pm2|/|-|-|-|/|1|w1|w2|/|2|w2| |//| Pw1 | Pw2 |/| m2 | m1 |/| m1 | m2 |",
        "Exercise 3/Men/R_{m1} R_{m2}/w1 w2/w2 ∅//Women/R_{w1} R_{w2}/m2 m1/m1 m2",
        "w1 ≻m1 w2/w2 ≻m2 ∅//m2 ≻w1 m1/m1 ≻w2 m2",
        "w1 ≻m1 w2,   m2 ≻w1 m1/w2 ≻m2 m2 ≻m2 w1,   m1 ≻w2 m2.",
        "m1: w1 >m1 w2/m2: w2//w1: m2 >w1 m1/w2: m1 >w2 m2",
        "w1 ≻ m1 w2/w2 ≻ m2 ∅//m2 ≻ w1 m1/m1 ≻ w2 m2",
        "w1 Pm1 w2/w2 P_m2 ∅//m2 Pw1 m1/m1 Pw2 m2",
        "P(m1): w1 ≻m1 w2/P(m2): w2//≻w1: m2 ≻w1 m1/≻w2: m1 ≻w2 m2",
        "m1 -> w1 ≻m1 w2/m2 -> w2//w1 (1) -> m2 ≻ w1 m1/w2 -> m1 ≻w2 m2",
        "m1: w1 ≻ w2 ≻ m1/m2: w2 ≻ m2 ≻ w1//w1: m2 ≻ m1/w2: m1 ≻ m2",
        "P(m1) = w1 ≻m1 w2/P(m2) = w2//P(w1) = m2 Pw1 m1/P(w2) = m1 ≻w2 {m2}",
        "m1: w1 > w2/m2: w2 > m2 w1//w1: m2 > m1/w2: m1 ≻ m2 ≻ w2 ∅",
        "Pm1: w1, w2/Pm2: w2//Pw1: m2, m1/Pw2: m1, m2",
    ],
)
def test_each_notation(typed, text):
    market = typed(text)
    assert (market.men, market.women) == (MEN, WOMEN)
    assert [line for line in typed.said if line.startswith("Warning")] == []


@pytest.mark.parametrize("seed", range(20))
def test_random_markets_in_aligned_columns(typed, seed):
    rng = Random(seed)
    market = random_market(rng.randint(2, 12), rng.randint(3, 12), list_length=2, seed=seed)
    lists = {**market.men, **market.women}
    title = rng.choice(["P{}", "P({})", "P_{}"])
    rows = [[title.format(name) for name in lists]]
    for place in range(max(map(len, lists.values()))):
        rows.append([row[place] if place < len(row) else "" for row in lists.values()])
    read = typed("/".join("".join(cell.ljust(8) for cell in row) for row in rows))
    assert {**read.men, **read.women} == lists


def test_ties_and_numbered_people_in_columns(typed):
    market = typed("P1  P2  Pa  Pb/a,b  b  2  (1 2)/-  a  1  -")
    assert market.men == {"1": ["a", "b"], "2": ["b", "a"]}
    assert market.description == "2 ties broken in listed order"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Pm1 Pm2/w1 w2/w1//Pw1 Pw2/m1 m2", "line 3: its 1 cell cannot be put under the 2 columns"),
        ("Pm1      Pm2/w1       w1/w2 w3//Pw1 Pw2 Pw3/m1 m1 m1", "line 3: its 2 cells"),
        ("Pm1 Pm2/w1 w2 w1//Pw1 Pw2/m1 m2", "line 2: its 3 cells"),
        ("Pm1 Pm2/w1 w3//Pw1 Pw2/m1 m2", "'w3' is not one of the women"),
        ("Students/a: x/b: y q//Schools/x: a/y: b", "'q' is not one of the schools"),
        ("m1: w1 w2/m2: w2 m1/w1: m1 m2/w2: m2 m1", "line 2: 'm1' is not one of the women"),
    ],
)
def test_what_is_unclear_is_refused(typed, text, message):
    with pytest.raises(MarketError, match=message):
        typed(text)


def test_one_letter_may_stand_apart_from_its_sign(typed):
    assert typed("a: x ≻ a P/b: P//a ≻ x b/b ≻P a").men == {"a": ["x", "P"], "b": ["P"]}


def test_a_number_after_a_sign_is_a_choice(typed):
    assert typed("1: 2 ≻ 1 3/2: 1 > 2 3//1: 1/2: 1/3: 1").men["1"] == ["2", "1", "3"]


def test_people_called_p1_are_no_relations(typed):
    grid = "| | P1 | P2 |/|-|-|-|/| 1 | 1st | 2nd |/| 2 | 2nd | 1st |"
    market = typed(f"{grid}//| project | choice 1 |/|-|-|/| P1 | 2 |/| P2 | 1 |")
    assert market.men == {"1": ["P1", "P2"], "2": ["P2", "P1"]}


@pytest.mark.parametrize(
    ("first", "second", "proposers", "told"),
    [
        ("Student Schools/", "School Students/", "ab", False),
        ("Student\tSchools/", "Ranked by/", "ab", False),
        ("University students/", "Departments/", "ab", False),
        ("Schools/", "Students/", "xy", True),
        ("Priorities/", "Preferences/", "xy", True),
    ],
)
def test_the_user_is_told_if_the_second_block_proposes(typed, first, second, proposers, told):
    market = typed(f"{first}a: x/b: y//{second}x: a/y: b")
    assert list(market.men) == list(proposers)
    assert ("--propose women" in " ".join(typed.said)) == told


@pytest.mark.parametrize(
    ("text", "proposers"),
    [
        (
            "| Student | Schools |/|a|x|/|b|y|//| School | Students |/|x|a|/|y|b|",
            "a",
        ),
        ("| school | 1st |/| x | a |/| y | b |//| student | 1st |/| a | x |/| b | y |", "a"),
        ("| id | 1st |/| w1 | f1 |/| w2 | f2 |//| id | 1st |/| f1 | w1 |/| f2 | w2 |", "f1"),
    ],
)
def test_the_same_holds_for_tables(typed, text, proposers):
    assert typed(text).men.names[0] == proposers
    is_second = not text.startswith("| Student")
    assert ("--propose women" in " ".join(typed.said)) == is_second


@pytest.mark.parametrize(("unlisted", "wanted"), [("unacceptable", []), ("last", ["Ann", "Bob"])])
def test_an_arrow_with_no_list_is_a_person(typed, unlisted, wanted):
    market = typed("Ann -> Oak/Bob -> Elm//fir ->/Oak -> Ann/Elm -> Bob", unlisted=unlisted)
    assert market.women["fir"] == wanted


def test_an_arrow_with_no_list_is_a_person_among_colons_too(typed):
    assert list(typed("Ann: Oak/Bob: Elm//fir ->/Oak: Ann/Elm: Bob").women) == ["fir", "Oak", "Elm"]


@pytest.mark.parametrize(
    "text",
    [
        "Pi1 Pi2 Ps1 (2) Ps2/s1 s2 i1 i2/s2 s1 i2 i1",
        "Pi1  Pi2  Ps1(2)  Ps2/s1   s2   i1      i2/s2   s1   i2      i1",
        "|Pi1|Pi2|P(s1) (2)|Ps2|/|s1|s2|i1|i2|/|s2|s1|i2|i1|",
        "Pi1  Pi2  Ps1  Ps2/s1   s2   i1   i2/s2   s1   i2   i1/          (2)  (1)",
        "i1: s1 ≻i1 s2/i2: s2 ≻i2 s1//s1 (2): i1 ≻s1 i2/s2: i2 ≻s2 i1",
    ],
)
def test_places(typed, text):
    market = typed(text)
    assert market.women == {"s1": ["i1", "i2"], "s2": ["i2", "i1"]}
    assert market.women.capacities.tolist() == [2, 1]


def test_names_decide_who_proposes_only_with_a_warning(typed):
    assert typed("w1: f1/w2: f2//f1: w1/f2: w2").men.names[0] == "w1"
    assert "--propose" not in " ".join(typed.said)
    assert typed("w1: m1/w2: m2//m1: w1/m2: w2").men.names[0] == "m1"
    assert any(line.startswith("Warning") and "--propose women" in line for line in typed.said)


def test_the_first_word_of_a_heading_labels_its_side(typed):
    market = typed("Student  Schools/a: x//School  Students/x: a")
    assert (market.men.label, market.women.label) == ("students", "schools")
