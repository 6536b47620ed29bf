"""Problem sheets, and marking the answers."""

from pathlib import Path

import pytest

from market import StableMatchings, example, read_market, read_matching, simulate

PAIRS = [("m1", "w1"), ("m2", "w2")]


@pytest.mark.parametrize(
    "text",
    [
        "m1-w1\nm2-w2",
        "m1-w1, m2-w2",
        "(m1, w1)\n(m2, w2)",
        "Answer: {(m1,w1), (w2,m2)}",
        "M1 -> W1; M2 → W2; m3 is unmatched",
        "m1: w1\nm2: w2\nm3: -",
        "m1,w1\nm2,w2",
    ],
)
def test_answers_as_students_write_them(text, tmp_path):
    (tmp_path / "a.txt").write_text(text, encoding="utf-8")
    assert read_matching(example(), tmp_path / "a.txt").pairs == PAIRS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("m1-w1, m2-w9", "'w9' is nobody's name"),
        ("(m1, m2)", "one from each side"),
        ("m1-w1\nm2-w1", "capacity of 1"),
    ],
)
def test_unreadable_answers(cli, text, message):
    Path("a.csv").write_text(text)
    outcome = cli("check", "paper-example", "a.csv")
    assert outcome.code == 2 and message in outcome.err


def test_the_women_optimal_matching_is_no_answer_to_run_da(cli):
    Path("a.txt").write_text(str(simulate(example("knuth-4x4"), propose="women").pairs))
    assert cli("check", "knuth-4x4", "a.txt").code == 0
    outcome = cli("check", "knuth-4x4", "a.txt", "--expect", "da")
    assert outcome.code == 1 and "m1 has w4; DA gives w1." in outcome.out
    assert cli("check", "knuth-4x4", "a.txt", "--expect", "da", "--propose", "women").code == 0


def test_sheets_are_instructive_and_their_answers_can_be_marked(cli):
    assert cli("worksheet", "--students", 4, "--several-stable", "--out", "w").code == 0
    markets = [read_market(path) for path in sorted(Path("w/markets").iterdir())]
    assert len(set(markets)) == 4
    for market in markets:
        da = simulate(market)
        asked = {(m.sender, m.recipient): m.round for m in da.log.filter(kind="proposal")}
        assert any(
            asked[m.recipient, m.sender] < m.round for m in da.log.filter(kind="direct_rejection")
        )
        assert da.rounds >= 3 and da.rounds > simulate(market, "ada").rounds
        assert StableMatchings(market).count() > 1

    solved = [
        line
        for line in Path("w/solutions.md").read_text().splitlines()
        if "The matching is" in line
    ]
    Path("in").mkdir()
    for number, line in ((1, solved[0]), (2, solved[5]), (3, "The matching is no idea")):
        Path(f"in/student-{number}.txt").write_text(line.split(" is ")[1].split(", after")[0])
    outcome = cli("check", "w/markets", "in", "--expect", "da")
    results = [line.split()[1] for line in outcome.out.splitlines()[1:5]]
    assert (outcome.code, results) == (1, ["correct", "wrong", "unreadable", "missing"])

    before = Path("w/markets/student-2.json").read_bytes()
    assert "--force" in cli("worksheet", "--students", 5, "--several-stable", "--out", "w").err
    assert not Path("w/markets/student-5.json").exists()
    cli("worksheet", "--students", 5, "--several-stable", "--out", "w", "--force")
    assert Path("w/markets/student-2.json").read_bytes() == before


def test_names_stay_text_on_a_sheet(cli):
    Path("names.txt").write_text("R&D_100% \\input{x}\n../up")
    cli("worksheet", "--names", "names.txt", "--format", "latex", "--out", "t")
    assert r"R\&D\_100\% \textbackslash{}input\{x\}" in Path("t/questions.tex").read_text()
    assert Path("t/sheets/up.tex").exists()
    cli("worksheet", "--names", "names.txt", "--out", "m")
    assert r"R\&D\_100% \\input{x}" in Path("m/questions.md").read_text()
    Path("names.txt").write_text("Ann Lee\nann-lee")
    assert "the same files" in cli("worksheet", "--names", "names.txt").err


def test_names_in_other_scripts_keep_their_vowels_and_may_break_on_a_page(cli):
    Path("names.txt").write_text("सीता देवी\n" + "Ж" * 40, encoding="utf-8")
    cli("worksheet", "--names", "names.txt", "--format", "latex", "--out", "t")
    assert Path("t/sheets/सीता-देवी.tex").exists()
    sheet = Path(f"t/sheets/{'ж' * 40}.tex").read_text("utf-8")
    assert "T2A" in sheet and sheet.count(r"\cyrillic{Ж}{0416}\allowbreak{}") == 39


def test_a_class_list_with_other_columns_is_refused(cli):
    Path("names.csv").write_text("Name,Email\nIda Roe,ida@example.org")
    assert "Give only names" in cli("worksheet", "--names", "names.csv").err
