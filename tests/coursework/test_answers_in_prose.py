"""A matching is found in whatever text is round it, and a doubtful one is never taken as sure."""

import random

import pytest

from market import Market, MarketError, random_market, read_matching

MARRIAGE = random_market(4, seed=1)
PAIRS = [("m1", "w4"), ("m2", "w1"), ("m3", "w2")]
STUDENTS = ["ida", "Jon Lee", "kim", "lou"]
SCHOOLS = Market(
    {student: ["ash", "fir"] for student in STUDENTS},
    {"ash": STUDENTS, "fir": STUDENTS},
    {"women": {"ash": 2}},
)
SEATS = [("ida", "ash"), ("Jon Lee", "fir"), ("kim", "ash")]
LETTERS = Market({man: [1, 2, 3] for man in "abc"}, {woman: list("abc") for woman in (1, 2, 3)})


@pytest.fixture
def read(tmp_path):
    def read(market, text, name="ida-roe.txt"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return read_matching(market, tmp_path / name, report=lambda line: None).pairs

    return read


@pytest.mark.parametrize(
    "text",
    [
        "The matching is m1-w4, m2-w1, m3-w2, after 5 rounds and 9 proposals.",
        "Ida Roe\nQ1. m1w4 m2w1 m3w2",
        "ida-roe\nm1-w4\nm2-w1\nm3-w2\nThanks, Ida",
        "Question 1: m_1-w_4, m_2-w_1 and m_3-w_2. There are no blocking pairs.",
        "m₁ \u2013 w₄; m₂ \u2013 w₁; m₃ \u2013 w₂; m₄ \u2013 nobody",
        "m1 m2 m3\nw4 w1 w2",
        "Women: w1 w2 w3 w4\nMen: m2 m3 - m1",
        "| man | m1 | m2 | m3 | m4 |\n|---|---|---|---|---|\n| woman | w4 | w1 | w2 | |",
        "$\\mu = \\begin{pmatrix} m_1 & m_2 & m_3 \\\\ w_4 & w_1 & w_2 \\end{pmatrix}$",
        "I'm not sure, but m1 marries w4, m2 is with w1 and w2 gets m3. m4 and w3 are single.",
        "My answer:\n\n- **m1** and **w4**\n- m2 and w1\n- m3 and w2\n\nUnmatched: m4, w3",
        "So \u03bc(m1) = w4, \u03bc(m2) = w1, \u03bc(m3) = w2 and \u03bc(m4) = m4.",
        "We get {(m1, w4), (m2, w1), (m3, w2), (m4, m4)}. Better off: w1 and w2. No man is.",
        "m1-w4, m2-w1, m3-w2. Note that m1 gets w4, his first choice.",
    ],
)
def test_right_answers_as_a_class_writes_them(read, text):
    assert read(MARRIAGE, text) == PAIRS


@pytest.mark.parametrize(
    "text",
    [
        "Ida Roe, week 3\nash: ida, kim; fir: Jon Lee",
        "Ida and Kim go to Ash, and Jon Lee goes to Fir. Lou gets no school.",
        "It is {(ash, {ida, kim}), (fir, {Jon Lee})}",
        "Here it is: ash = {ida, kim}, fir = {jon lee}, (lou, lou)",
    ],
)
def test_schools_with_several_seats(read, text):
    assert read(SCHOOLS, text) == SEATS


@pytest.mark.parametrize(
    "text",
    ["So ash: ida, kim; fir: Jon Lee, luo", "Ida and Kim go to Ash. Luo and Jon Lee go to Fir."],
)
def test_a_misspelt_name_on_a_schools_list_is_not_read_past(read, text):
    with pytest.raises(MarketError, match=r"uo' is nobody's name"):
        read(SCHOOLS, text)


def test_names_that_are_also_words_and_counts(read):
    text = "Question 1\n1. I found a matching in 3 rounds: a-2, b-1, c-3."
    assert read(LETTERS, text) == [("a", 2), ("b", 1), ("c", 3)]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("(m4, m4)\n(m1, w4)\n(m2, w1)\n(m3, w2)", "a.txt"),
        ('[["m1", "w4"], ["m2", "w1"], ["m3", "w2"], ["m4", "m4"], ["w3", "w3"]]', "a.json"),
        ('{"m1": "w4", "m2": "w1", "m3": "w2", "m4": null}', "a.json"),
        ("man,m1,m2,m3,m4\nwoman,w4,w1,w2,m4", "a.csv"),
    ],
)
def test_somebody_paired_with_themselves_is_unmatched(read, text, name):
    assert read(MARRIAGE, text, name) == PAIRS


def test_an_answer_may_match_nobody(read):
    assert read(SCHOOLS, "(ida, ida)") == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("It is m1-w4, m2-w1 and m3-w2 or m3-w3.", "'or' leaves the answer in doubt"),
        ("First m1-w1. In the end m1-w4, m2-w1, m3-w2.", "'m1' .men. is in 2 of the pairs"),
        ("The answer is not m1-w4, m2-w1, m3-w2", "'not'"),
        ("These pairs block:\nm1-w4, m2-w1, m3-w2", "line 1: 'block'"),
        ("I got m1-w4, m2-w1, m3-w2.\nSorry, ignore that.", "line 2: 'ignore'"),
        ("I got m1-w4, m2-w1, m3-w2. Then m1 leaves.", "'m1' is named"),
        ("I got m1-w4, m2-w1, m3-w2, m9-w9", "'m9' is nobody's name"),
        ("I got m1-w4-m2-w1", "'w4' is joined to the names on both sides"),
        ("I got m1 w4 m2", "not clear who goes with whom"),
        ("So m1 and w4 dislike each other", "what is said of 'w4'"),
        ("So m1 proposes to w4", "'m1' is named"),
        ("I got m1-w4, m2-w1. Unmatched: m2", "both unmatched and in a pair"),
        ("I got m1-w4, ~~m2-w1~~", "what is not a pair"),
        ("I got m1-w4, m1-w4, m2-w1", "appears twice"),
        ("m1 m2 m3\nw4 w1", "is named"),
        ("I got m1-w4, m2-w1; singles: m2, w2", "both unmatched and in a pair"),
        ("m1 w4\nm2 w1\nUnmatched:\nm3 w2", "pairs, or are unmatched"),
        ("I got m1-w4, m2-w1; free: m3, w2", "no partner written as the others' are"),
        ("I got m1-w4, m2-w1, and the rest as in class", "to be guessed"),
        ("I have no idea", "no pairs were found"),
    ],
)
def test_doubtful_answers_are_refused(read, text, message):
    with pytest.raises(MarketError, match=message):
        read(MARRIAGE, text)


def test_a_table_with_a_row_of_strangers_is_still_refused(read):
    for name in ("a.txt", "a.csv"):
        with pytest.raises(MarketError, match="zed"):
            read(SCHOOLS, "ida,ash\nzed,yew\nkim,ash", name)


OPENINGS = [
    "",
    "Ida Roe\n",
    "Name: Ida Roe\n\n",
    "Question 1\n",
    "1. ",
    "Dear Dr Li,\n\n",
    "# DA\n",
]
LEAD_INS = ["", "The matching is ", "Answer: ", "After 4 rounds I get:\n", "I think it's ", "M = "]
LINKS = ["{}-{}", "{} - {}", "({}, {})", "{} -> {}", "{} with {}", "{} gets {}", "{}: {}", "{} {}"]
BETWEEN = [", ", "; ", "\n", ". ", " and ", "\n- "]
CLOSINGS = ["", ".", ", after 5 rounds.", ". It is stable.", "\n\nSorry it is late!", ".\nIda"]
# Each says that the matching is not, or not only, the pairs that stand for {right}.
TRAPS = [
    "{right} or {wrong}",
    "{wrong}, not {right}",
    "{right}. No wait, it is {wrong}",
    "At first I had {right}. Now: {wrong}",
    "{wrong}\nMy friend got {right}",
    "{right}, {extra}",
    "{extra}. {right}",
    "not {right}",
    "anything but {right}",
    "Rejected:\n{right}",
    "{right}. That is wrong",
    "{right}, but then {one} and {two} swap",
    "{right}. Then {one} drops out",
    "{right}. {one} is unmatched",
    "~~{right}~~",
]


def typed(rng, pairs):
    link = rng.choice(LINKS)
    spell = rng.choice([str, str, str.upper, lambda name: name.replace("m", "m_")])
    if pairs[0][0] in STUDENTS:
        spell = rng.choice([str, str.title])
    order = rng.choice([1, 1, -1])
    items = [link.format(*map(spell, pair[::order])) for pair in rng.sample(pairs, len(pairs))]
    return rng.choice(BETWEEN).join(items)


def dressed(rng, core):
    return rng.choice(OPENINGS) + rng.choice(LEAD_INS) + core + rng.choice(CLOSINGS)


@pytest.mark.parametrize(("market", "right"), [(MARRIAGE, PAIRS), (SCHOOLS, SEATS)])
def test_in_random_prose_no_wrong_answer_is_read_as_the_right_one(read, market, right):
    def reading(text):
        try:
            return read(market, text)
        except MarketError:
            return None

    rng = random.Random(4)
    (one, hers), (two, other), third = right
    swapped = [(one, other), (two, hers), third]
    understood = 0
    for _ in range(150):
        for pairs in (right, swapped, right[:2]):
            found = reading(dressed(rng, typed(rng, pairs)))
            assert found in (pairs, None)
            understood += found is not None
        trap = rng.choice(TRAPS).format(
            right=typed(rng, right),
            wrong=typed(rng, swapped),
            extra=typed(rng, swapped[:1]),
            one=one,
            two=two,
        )
        text = dressed(rng, trap)
        assert reading(text) != right, text
    assert understood > 0.8 * 450
