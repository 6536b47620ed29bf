"""Text that is pasted into Python reads as the same text in a file does."""

from textwrap import indent

import pytest

from market import MarketError, parse_market, read_market

LISTS = "al: xi = yo\nbo: xi\n\nxi: bo > al\nyo (2): al\n"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (LISTS, {"seed": 3}),
        (LISTS, {"ties": "listed", "unlisted": "last"}),
        ("\ufeff" + LISTS.replace("\n", "\r\n"), {}),
        ('{"men": {"al": ["xi"]}, "women": {"xi": ["al"]}}', {}),
        ("una (owns red): blue\nvic (owns blue): red > green\n", {"seed": 2}),
        ("2 2\n1 1 2\n2 2 1\n1 1 2\n2 2 1\n", {"text_format": "sm"}),
        ("student,school,student rank,school score\nann,oak,1,61\nann,elm,2,58\n", {}),
        ("name,has,choice 1\nuna,red,blue\nvic,blue,red\n", {"men_column": "owns=has"}),
    ],
)
def test_the_same_market_and_the_same_notes(text, options, tmp_path):
    path = tmp_path / "m.txt"
    path.write_bytes(text.encode())
    from_file, from_text = [], []
    expected = read_market(path, report=from_file.append, **options)
    assert parse_market(text, str(path), report=from_text.append, **options) == expected
    assert from_text == from_file != []


def test_it_may_be_indented_and_warns_by_default(capsys):
    assert parse_market("\n" + indent(LISTS, "    ")) == parse_market(LISTS)
    parse_market("una (owns red): gren\n")
    assert "Warning" in capsys.readouterr().err


def test_text_and_names_of_files_are_not_taken_for_each_other(tmp_path):
    with pytest.raises(MarketError, match=r"parse_market\(text\)"):
        read_market(LISTS * 50)
    with pytest.raises(MarketError, match="not the name of a file"):
        parse_market("dance.txt")
    with pytest.raises(MarketError, match=r"read_market\(path\)"):
        parse_market(tmp_path)
    with pytest.raises(MarketError, match="line 3: 'bob'"):
        parse_market("al: xi\n\nxi: bob")


@pytest.mark.parametrize(
    ("ordinary", "raw"),
    [
        ("\alpha: xi\n\nxi: \alpha", r"\alpha: xi" + "\n\n" + r"xi: \alpha"),
        ("$m_1: \theta$\n\n$\theta: m_1$", r"$m_1: \theta$" + "\n\n" + r"$\theta: m_1$"),
        ("\textbf{a}: x\n\n\textbf{x}: a", r"\textbf{a}: x" + "\n\n" + r"\textbf{x}: a"),
        ("\theta_1: x\n\nx: \theta_1", r"$\theta_1: x$" + "\n\n" + r"$x: \theta_1$"),
        ("$m_1: w_1$ \\\n\n$w_1: m_1$ \\", r"$m_1: w_1$ \\" + "\n\n" + r"$w_1: m_1$ \\"),
    ],
)
def test_latex_needs_a_raw_string(ordinary, raw):
    with pytest.raises(MarketError, match="put r before the quotes"):
        parse_market(ordinary)
    assert parse_market(raw).men.size == 1


def test_a_tab_before_a_name_is_no_lost_backslash():
    assert parse_market("al:\tau\n\nau:\tal").men["al"] == ["au"]
