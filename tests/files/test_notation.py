"""Markets and answers as courses write them."""

from random import Random

import pytest

from market import Market, MarketError, read_market, read_matching, read_tables
from market.files.read import parse_market

MARKET = Market(
    {"m1": ["w2", "w1"], "m2": ["w1"]}, {"w1": ["m1", "m2"], "w2": ["m1"]}, {"women": {"w1": 1}}
)
BLOCKS = "ida: ash, fir\njon: fir, ash", "ash: jon, ida\nfir: ida, jon"


@pytest.fixture
def typed(tmp_path):
    def typed(text, **options):
        (tmp_path / "m.txt").write_text(text, encoding="utf-8")
        return read_market(tmp_path / "m.txt", report=typed.said.append, **options)

    typed.said = []
    return typed


def warnings(lines):
    return [line for line in lines if line.startswith("Warning")]


def written(lists, others, rng, style):
    """Return a block in one style, with some of the unlisted after an end mark."""
    lines = []
    for number, (owner, chosen) in enumerate(lists.items(), 1):
        names = list(chosen)
        if style["positions"]:
            names = [str(others.index(name) + 1) for name in names]
        elif len(names) < len(others) and rng.random() < 0.5:
            names += [rng.choice(["∅", "none", owner]), *(x for x in others if x not in chosen)]
        line = style["line"].format(owner=owner, names=style["between"].join(names))
        lines.append(style["bullet"].format(number) + line)
    return "\n".join(lines)


@pytest.mark.parametrize("seed", range(4))
def test_random_markets_in_random_notations(seed):
    rng = Random(seed)
    for _ in range(50):
        men = rng.sample(["ida", "jon", "kit", "Max", "m_4"], rng.randint(2, 5))
        women = rng.sample(["ash", "fir", "Oak", "c1"], rng.randint(2, 4))
        lists = [
            {name: rng.sample(others, rng.randint(1, len(others))) for name in own}
            for own, others in ((men, women), (women, men))
        ]
        style = {
            "line": rng.choice(["{owner}: {names}", "P({owner}) = {names}", "{owner} {names}"]),
            "between": rng.choice([", ", " > ", " ≻ ", " "]),
            "bullet": rng.choice(["", "- ", "* ", "• "]),
            "positions": rng.random() < 0.2,
        }
        blocks = [written(lists[0], women, rng, style), written(lists[1], men, rng, style)]
        headings = rng.choice(
            [
                ("Preferences:", "Priorities:"),
                ("Here is how the students rank the schools:", "And how the schools rank them:"),
                ("## Applicants", "## Hospitals"),
                None,
            ]
        )
        gap = "\n\n"
        if headings:
            blocks = [f"{top}\n{block}" for top, block in zip(headings, blocks, strict=True)]
            rng.shuffle(blocks)
            gap = rng.choice(["\n", "\n\n", "\n\n---\n\n"])
        text = rng.choice(["{}", "```\n{}\n```"]).format(gap.join(blocks))
        market = parse_market(text, "")
        assert [dict(market.men), dict(market.women)] == lists, text


@pytest.mark.parametrize(
    "text",
    [
        "$m_1: w_2 \\succ w_1$ \\\\\n$m_{2}: w_1$\n\n$w_1: m_1 \\succ m_2$ \\\\ $w_2: m_1$",
        "\\begin{align*}\nP(m_1) &= w_2, w_1 & P(w_1) &= m_1, m_2 \\\\\n"
        "P(m_2) &= w_1, \\emptyset & P(w_2) &= m_1\n\\end{align*}",
        "$w_2 \\succ_{m_1} w_1$\n$w_1 \\succ_{m_2} m_2$\n$\\succ_{w_1}: m_1, m_2$\n$P_{w_2}: m_1$",
        "\\begin{tabular}{cc}\n$P_{m_1}$ & $P_{m_2}$ \\\\ \\hline\n$w_2$ & $w_1$ \\\\\n$w_1$ &\n"
        "\\end{tabular}\n\\begin{tabular}{cc}\n$P_{w_1}$ & $P_{w_2}$ \\\\\n$m_1$ & $m_1$ \\\\\n"
        "$m_2$ & \\\\\n\\end{tabular}",
        "| School | 1st | 2nd |\n|:-|-|-|\n| w1 | m1 | m2 |\n| w2 | m1 | |\n\n"
        "| Student | List |\n|---|---|\n| **m1** | w2, w1 |\n| **m2** | w1 |",
        "| Who | List |\n|---|---|\n| m1 | w2, w1 |\n| m2 | w1 |\n| w1 | m1, m2 |\n| w2 | m1 |",
        "M = {m1, m2}\nW = {w1, w2}\n\nP(m1) = w2, w1\nP(m2) = w1\nP(w1) = m1, m2\nP(w2) = m1.",
        "1. m1 -> w2 w1\n2. m2 -> w1\n\n1. w1 -> m1 m2\n2. w2 -> m1",
        "m1: w2 w1    w1: m1 m2\nm2: w1       w2: m1",
        "m1 prefers w2 to w1\nm2 prefers w1\nw1 prefers m1 to m2\nw2 prefers m1",
        "m1: 1 0\nm2: 0\n\nw1: 0 1\nw2: 0",
        "Table 1\nm1: w2, w1\nm2: w1\n\nTable 2\nw1: m1, m2\nw2: m1",
        "m1: w2,\n    w1\nm2: w1\n\nw1: m1 >\n    m2\nw2: m1",
        "Man m1: w2 w1\nMan m2: w1\n\nWoman w1: m1 m2\nWoman w2: m1",
        "m1's list: w2 w1\nm2's list: w1\n\nw1's list: m1 m2\nw2's list: m1",
        "| m1 | m2 | w1 | w2 |\n|--|--|--|--|\n| w2 | w1 | m1 | m1 |\n| w1 | | m2 | |",
        "\\begin{tabular}{cc}\n\\multicolumn{2}{c}{Men} \\\\\nm1: & w2, w1 \\\\\nm2: & w1 \\\\\n"
        "\\multicolumn{2}{c}{Women} \\\\\nw1: & m1, m2 \\\\\nw2: & m1\n\\end{tabular}",
    ],
    ids=range(17),
)
def test_spellings(typed, text):
    assert typed(text) == MARKET
    assert warnings(typed.said) == []


@pytest.mark.parametrize(
    ("first", "second", "proposer"),
    [
        ("Les élèves classent :", "Les écoles classent :", "ida"),
        ("Priorities over students", "Preferences over schools", "ash"),
        ("Ranking of the students by the schools:", "The others:", "ash"),
        ("School choice", "", "ida"),
        ("# the schools come later", "", "ida"),
    ],
)
def test_which_block_proposes(typed, first, second, proposer):
    market = typed(f"{first}\n{BLOCKS[0]}\n\n{second}\n{BLOCKS[1]}")
    assert (next(iter(market.men)), len(market.men), len(market.women)) == (proposer, 2, 2)


def test_a_person_with_an_empty_list_is_no_heading(typed):
    market = typed(f"kit:\n{BLOCKS[0]}\nMary Ann:\n\n{BLOCKS[1]}")
    assert list(market.men) == ["kit", "ida", "jon", "Mary Ann"]


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (f"Each school has two seats.\n\n{BLOCKS[0]}\n\n{BLOCKS[1]}", "line 1: 'Each school"),
        (f"{BLOCKS[0]}\n\n{BLOCKS[1]}\n\nNote that jon will never go there.", "line 7"),
        (f"Men:\n{BLOCKS[0]}\n\nWomen (proposers):\n{BLOCKS[1]}", "--propose women"),
        ("Ugo: 1\nVik: 1\n\nXia: 1\nYun: 1", "could count from 0"),
        ("m1: 1 2\nm2: 2\n\nw2: 1 2\nw1: 2", "numbers in the names"),
    ],
)
def test_what_may_be_lost_gets_a_warning(typed, text, doubt):
    typed(text)
    (warning,) = warnings(typed.said)
    assert doubt in warning


def test_names_that_look_like_notation_stay_names(typed):
    market = typed("m_1: none > m_1 > $5\nm_2: $5, $6\n\nnone: m_1\nm_1: m_1\n$5: m_2\n$6:")
    assert market.men == {"m_1": ["none", "m_1", "$5"], "m_2": ["$5", "$6"]}


def test_the_unlisted_do_not_come_after_an_end(typed):
    market = typed("a: x, ∅\nb: x\n\nx: a\ny: b", unlisted="last")
    assert market.men == {"a": ["x"], "b": ["x", "y"]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Ali: Bex Cam\nBex: Cam Ali\nCam: Ali Bex", "roommates"),
        ("1: 2 3 4\n2: 3 1 4\n3: 1 2 4\n4: 1 2 3", "roommates"),
        ("Ali: Bex Cam\nBex: Ali Dee\n\nCam: Dee Bex\nDee: Cam Ali", "roommates"),
        ("1 2 3\n2 1 3\n3 2 1\n\n1 2 3\n2 1 3\n3 2 1", "owner's number"),
        ("Ugo: 1 3\nVik: 1\n\nXia: 1\nYun: 2", "line 1: 3 is no position"),
        ("Ugo: 1 2\nVik: 1\n\nXia: 1\nYun: 2\nQuotas: 2 1", "line 6: write places"),
        ("$a: x \\succeq y$\n\n$x: a$\n$y: a$", "line 1.*succeq"),
    ],
)
def test_refusals(typed, text, message):
    with pytest.raises(MarketError, match=message):
        typed(text)


def test_each_side_may_have_a_file_in_such_notation(tmp_path):
    (tmp_path / "m.tex").write_text("Men's lists\n- $P(m_1) = w_2 \\succ w_1$\n- $P(m_2) = w_1$")
    (tmp_path / "w.md").write_text("```\n1. w1: m1, m2\n2. w2: m1, w2, m2\n```")
    assert read_tables(tmp_path / "m.tex", tmp_path / "w.md", report=len) == MARKET


@pytest.fixture
def sides(tmp_path):
    def sides(men, women="elm: ann bob\nash: bob ann", **options):
        paths = [tmp_path / "m.txt", tmp_path / "w.txt"]
        for path, text in zip(paths, (men, women), strict=True):
            path.write_text(text, encoding="utf-8")
        return read_tables(*paths, ties="listed", report=sides.said.append, **options)

    sides.said = []
    return sides


@pytest.mark.parametrize(
    "men",
    [
        "**Preferences**\n* ann -> elm > ash\n* bob -> ash",
        "Preferences\n- ann\telm\tash\n- bob\tash",
        "Étudiants :\n- ann elm ash\n- bob ash",
        "ann = elm, ash\nbob = ash",
        "ann elm = ash\nbob ash",
        "ann: 1 2\nbob: 2",
        "ann bob\nelm ash\nash -",
    ],
)
def test_spellings_of_one_side(sides, men):
    assert sides(men).men == {"ann": ["elm", "ash"], "bob": ["ash"]}
    assert warnings(sides.said) == []


def test_the_women_alone_may_give_positions(sides):
    market = sides("ann: elm ash\nbob: ash elm", "elm: 2 1\nash: 1 2")
    assert market.women == {"elm": ["bob", "ann"], "ash": ["ann", "bob"]}


def test_after_a_colon_a_comma_makes_no_decimal(sides):
    assert sides("ann: 1,0\nbob: 0,1", "0: ann bob\n1: bob ann").men["ann"] == ["1", "0"]


def test_a_header_does_not_make_the_other_files_title_a_person(sides):
    men = "name,preferences\nann,elm\nbob,ash"
    market = sides(men, "Preferences\nelm: ann\nash: bob", men_layout="lists")
    assert (list(market.men), list(market.women)) == (["ann", "bob"], ["elm", "ash"])


def test_a_dash_lower_down_a_column_is_no_bullet(sides):
    assert sides("ann bob\nelm ash\n- elm").men == {"ann": ["elm"], "bob": ["ash", "elm"]}


def test_an_equals_sign_among_spaces_is_a_tie(sides):
    market = sides("m1 w2 = w3 w4\nm2 w1 = w3", "w1 m2\nw2 m1\nw3 m1 m2\nw4 m1")
    assert market.men == {"m1": ["w2", "w3", "w4"], "m2": ["w1", "w3"]}


def test_a_heading_that_could_be_somebody_gets_a_warning(sides):
    assert list(sides("cy:\nann: elm\nbob: ash").men) == ["ann", "bob"]
    (warning,) = warnings(sides.said)
    assert "'cy' is read as a heading" in warning


def test_brackets_give_places_unless_the_other_side_types_them_too(sides):
    women = "elm (2): ann bob\nash (3): bob"
    market = sides("ann: elm\nbob: ash (3)", women)
    assert list(market.women) == ["elm", "ash (3)"]
    assert market.women.capacities.tolist() == [2, 1]
    with pytest.raises(MarketError, match="places in brackets"):
        sides("ann: elm\nbob: ash", women, capacities=4)


def test_glasgow_sizes_need_no_zero_above_them(typed):
    market = typed("3\n2\n1 1 2\n2 2 1\n3 2\n1 1 2 1\n2 2 3 1 2")
    assert market.women == {"h1": ["r2", "r1"], "h2": ["r3", "r1", "r2"]}
    assert market.women.capacities.tolist() == [1, 2]


@pytest.mark.parametrize(
    "text",
    [
        "m1-w2\nUnmatched: m2, w1",
        "My answer:\n- m1 - w2\n- m2 - m2",
        "Final result\n1. m1-w2\n2. m2 unmatched",
        "$\\mu = \\{(m_1, w_{2})\\}$",
        "$\\mu(m_1) = w_2$, $\\mu(m_2) = \\emptyset$",
        "$\\mu(w_1) = \\emptyset$ \\\\\n$\\mu(w_2) = \\{m_1\\}$",
        "```\n| man | woman |\n|---|---|\n| $m_1$ | $w_2$ |\n| m2 | m2 |\n```",
        "Solution\nm1 w2\nm2 ∅",
        "m1: 2",
    ],
)
def test_answers(tmp_path, text):
    (tmp_path / "a.txt").write_text(text, encoding="utf-8")
    assert read_matching(MARKET, tmp_path / "a.txt", report=len).pairs == [("m1", "w2")]


@pytest.mark.parametrize("line", ["m22-w11", "zed-quux", "zed: w1"])
def test_a_wrong_pair_is_no_heading(tmp_path, line):
    (tmp_path / "a.txt").write_text(f"{line}\nm1: w2")
    with pytest.raises(MarketError):
        read_matching(MARKET, tmp_path / "a.txt", report=len)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mu(m1) ≠ w2\nmu(m2) = w1", "line 1: this says what is not a pair"),
        ("m2 = w1\nm1 != w2", "line 2: this says what is not a pair"),
        ("m1-w2\nUnmatched: m1", "both unmatched and in a pair"),
        ("(m1, w2), m2 w1", "has no partner"),
    ],
)
def test_answers_that_are_no_matching(tmp_path, text, message):
    (tmp_path / "a.txt").write_text(text, encoding="utf-8")
    with pytest.raises(MarketError, match=message):
        read_matching(MARKET, tmp_path / "a.txt", report=len)


@pytest.mark.parametrize("mark", ",;|")
def test_a_space_may_part_the_owner_from_a_whole_list(sides, mark):
    men = "ann elm,ash\nbob ash,elm".replace(",", mark)
    market = sides(men, "elm: ann bob\nash: bob ann")
    assert market.men == {"ann": ["elm", "ash"], "bob": ["ash", "elm"]}


def test_a_number_that_ends_a_name_is_no_first_choice(sides):
    market = sides("Team 1,2,1\nTeam 2,1,2", "1: Team 1, Team 2\n2: Team 2, Team 1")
    assert market.men == {"Team 1": ["2", "1"], "Team 2": ["1", "2"]}


def test_a_comment_of_one_word_may_head_ids_and_lists(sides):
    market = sides("# prefs\n1 2\n2 2 1\n3 1 2", "1: 3, 2\n2: 1, 2, 3")
    assert market.men == {"1": ["2"], "2": ["2", "1"], "3": ["1", "2"]}


def test_numbers_that_fit_in_several_ways_run_under_a_comment_with_a_warning(sides):
    men = "1 1\n2 2 1\n3 2\n4 2\n5 2"
    women = "1 3 5\n2 4 2 5 1 3"
    with pytest.raises(MarketError, match="more than one way"):
        sides(men, women)

    comment = "# one line per person\n"
    market = sides(comment + men, comment + women)
    assert market.women == {"1": ["3", "5"], "2": ["4", "2", "5", "1", "3"]}
    (warning,) = warnings(sides.said)
    assert "read as a name and a list" in warning
    assert "--women-layout lists-by-column" in warning


@pytest.mark.parametrize(
    ("men", "women"),
    [
        ("Dee pine,yew,fir\nCy pine,fir", "oak Dee,Cy\nyew Dee\nfir Cy,Dee\nelm Cy\npine Dee"),
        ("1 pine,ash\n2 pine,ash", "ash 1,2\npine 2,1"),
    ],
)
def test_a_first_choice_that_is_read_as_part_of_a_name_gets_a_warning(sides, men, women):
    sides(men, women)
    assert any("is read as one name" in warning for warning in warnings(sides.said))


def test_surnames_from_the_other_side_get_no_warning_if_it_lists_them(sides):
    market = sides("Dee Ash,Elm,Ash\nCy Elm,Ash", "Ash,Dee Ash,Cy Elm\nElm,Dee Ash")
    assert market.men == {"Dee Ash": ["Elm", "Ash"], "Cy Elm": ["Ash"]}
    assert warnings(sides.said) == []


def test_the_other_file_keeps_a_name_whole_though_its_surname_is_a_choice(sides):
    men = "Di Oak;Ash;Fir\nBob Ash;Oak;Yew"
    women = "Ash;Bob Ash\nFir;Bob Ash;Di Oak\nYew;Bob Ash;Di Oak\nOak;Di Oak;Bob Ash"
    lists = {"Di Oak": ["Ash", "Fir"], "Bob Ash": ["Oak", "Yew"]}
    assert sides(men, women).men == lists
    assert sides(women, men).women == lists
    assert warnings(sides.said) == []


def test_a_name_that_is_cut_at_a_space_gets_a_warning_if_no_file_confirms_it(tmp_path):
    (tmp_path / "m.txt").write_text("di oak, ash\nbob ash, oak")
    said = []
    market = read_tables(tmp_path / "m.txt", ties="listed", report=said.append)
    assert market.men == {"di": ["oak", "ash"], "bob": ["ash", "oak"]}
    assert any("a name and a first choice" in line for line in warnings(said))


def test_a_short_first_line_is_no_count_if_the_people_number_on_from_it(sides):
    comment = "# one line per person\n"
    market = sides(comment + "1 2\n2 2\n3 1 2\n4 1\n5 1 2", comment + "1 2\n2 3 2 5 4 1")
    assert market.women == {"1": ["2"], "2": ["3", "2", "5", "4", "1"]}


def test_a_tab_parts_owners_from_lists_that_all_start_alike(sides):
    men = "Bob\tAsh,Oak,Elm\nFlo\tElm,Oak,Ash\nEd\tOak,Elm,Ash"
    women = "Elm\tBob,Ed,Flo\nAsh\tBob,Flo,Ed\nOak\tBob,Flo,Ed"
    assert sides(men, women).women["Elm"] == ["Bob", "Ed", "Flo"]


def test_two_lines_read_on_their_side_are_not_confirmed(sides):
    sides("Ed Roe Fir\nAnn Lee Fir", "Yew Ann Lee\nFir Ed Roe")
    assert any("confirms the layout" in warning for warning in warnings(sides.said))


def test_lone_numbers_under_a_comment_run_with_a_warning_unless_it_speaks_of_places(sides):
    men = "# one line per person\n1 2 4\n2 4 3 1 2 5\n3 5 3 4"
    women = "1 1\n2 1\n3 1\n4 3\n5 3"
    assert sides(men, "# one line per person\n" + women).women["4"] == ["3"]
    assert any("capacities?" in warning for warning in warnings(sides.said))
    with pytest.raises(MarketError, match="are these numbers capacities"):
        sides(men, "# each school and its capacity\n" + women)


def test_a_ruled_table_of_blanks_is_no_table(typed):
    with pytest.raises(MarketError):
        typed("| a | x |\n| b | y |\n\n|\t|\n")


def test_a_pasted_table_with_only_capacities_beside_it_reads_as_its_file_does(typed):
    text = "| id | choice 1 |\n| a | x |\n| b | x |\n\nCapacities\n| school | seats |\n| x | 2 |\n"
    pasted = parse_market(text, "")
    assert pasted.women.capacity("x") == 2
    assert dict(pasted.women) == dict(typed(text).women)


def test_somebody_single_in_another_letter_case_cannot_also_be_paired(tmp_path):
    (tmp_path / "a.txt").write_text("m1-w1\nM1 is single")
    with pytest.raises(MarketError, match="both unmatched and in a pair"):
        read_matching(MARKET, tmp_path / "a.txt")


@pytest.mark.parametrize("end", ["∅", "none", r"\emptyset"])
def test_an_end_on_every_list_does_not_make_two_sides_one_pool(end):
    text = "m1: w1 > w2 > .\nm2: w2 > w1 > .\n\nw1: m1 > m2 > .\nw2: m2 > m1 > .\n"
    assert parse_market(text.replace(".", end)) == parse_market(text.replace(" > .", ""))
    pool = "a: b > c > d > .\nb: c > a > d > .\nc: a > b > d > .\nd: a > b > c > .\n"
    with pytest.raises(MarketError, match="roommates"):
        parse_market(pool.replace(".", end))
