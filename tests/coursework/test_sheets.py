"""Sheets with chosen questions: their markets, their documents, and the marking of a class."""

import csv
import json
import re
import shutil
import textwrap
from itertools import permutations
from pathlib import Path

import pytest
from reference import DATA

from market import StableMatchings, assign, is_efficient, read_market, simulate
from market.cli.main import main
from market.coursework.roll import by_file_stem, sort_out

KINDS = {
    "schools": "--questions da,boston,ttc,efficient,lie --size 5 --schools 3",
    "marriage": "--questions stable,da-women,ada,lie,wages",
    "houses": "--houses --size 5",
}
CLASS = ["Ida Roe", "Jon Lee", "Kim Wu", "Lou Diaz"]
STEMS = ["ida-roe", "jon-lee", "kim-wu", "lou-diaz"]


@pytest.fixture(scope="module")
def sheets(tmp_path_factory):
    """Return the folder of a kind of sheet, which is written when it is first wanted."""
    root = tmp_path_factory.mktemp("sheets")
    (root / "names.txt").write_text("\n".join(CLASS))

    def folder(kind):
        if not (root / kind).exists():
            places = ["--names", str(root / "names.txt"), "--out", str(root / kind)]
            with pytest.raises(SystemExit, match="0"):
                main(["worksheet", *KINDS[kind].split(), *places])
        return root / kind

    return folder


def markets_in(folder):
    return [read_market(folder / "markets" / f"{stem}.json", report=len) for stem in STEMS]


def model_answers(folder):
    """Return each student's answers, as the closing words of each of our own solutions."""
    answers = {}
    students = (folder / "solutions.md").read_text("utf-8").split("# Solutions: ")[1:]
    for stem, text in zip(STEMS, students, strict=True):
        answers[stem] = []
        for solution in text.split("\n## ")[1:]:
            lines = [line for line in solution.splitlines()[1:] if line and line[0] != "|"]
            is_working = ("From ", "The truth", "The greatest")
            answers[stem].append("\n".join(x for x in lines if not x.startswith(is_working)))
    return answers


def numbered(answers):
    return "\n".join(f"{number}. {text}" for number, text in enumerate(answers, 1))


def marks(cli, folder, files):
    shutil.rmtree("in", ignore_errors=True)
    Path("in").mkdir()
    for name, text in files.items():
        Path("in", name).write_text(text, encoding="utf-8")
    outcome = cli("check", folder, "in", "--json")
    assert outcome.code in (0, 1), outcome.err
    found = json.loads(outcome.out)
    return {
        stem: [question["result"] for question in found[stem]["questions"].values()]
        for stem in found
        if "questions" in found[stem]
    }


def test_school_sheets_are_equally_hard_and_every_answer_differs(sheets):
    markets = markets_in(sheets("schools"))
    assert len(set(markets)) == 4
    assert len({(simulate(m).rounds, simulate(m, "boston").rounds) for m in markets}) == 1
    for market in markets:
        assert sorted(market.women.capacities) == [1, 2, 2]
        assert len({assign(market, name) for name in ("da", "boston", "ttc")}) == 3
        assert not is_efficient(market, simulate(market))


def test_on_marriage_sheets_something_always_changes(sheets):
    work = set()
    for market in markets_in(sheets("marriage")):
        da, ada, women = (
            simulate(market),
            simulate(market, "ada"),
            simulate(market, propose="women"),
        )
        assert women != da and ada.rounds < da.rounds and ada.proposals < da.proposals
        work.add((ada.rounds, women.rounds, StableMatchings(market).count()))
    assert len(work) == 1


def test_on_housing_sheets_somebody_trades(sheets):
    for market in markets_in(sheets("houses")):
        assert dict(assign(market, "ttc").pairs) != market.housing.owned


def test_the_wages_are_the_lowest_that_no_pair_blocks(sheets):
    folder = sheets("marriage")
    for stem, answers in model_answers(folder).items():
        _, *rows = csv.reader((folder / "values" / f"{stem}.csv").read_text().splitlines())
        values = [[int(cell) for cell in row[1:]] for row in rows]
        best = max(permutations(range(3)), key=lambda p: sum(values[f][p[f]] for f in range(3)))
        wages = [0, 0, 0]  # raised while some firm would rather have that worker
        while envied := [
            w
            for f in range(3)
            for w in range(3)
            if values[f][w] - wages[w] > values[f][best[f]] - wages[best[f]]
        ]:
            wages[envied[0]] += 1
        expected = [f"f{f + 1}-w{w + 1} at {wages[w]}" for f, w in enumerate(best)]
        assert answers[-1] == f"The pairs and wages are {', '.join(expected)}."


@pytest.mark.parametrize("kind", KINDS)
def test_our_own_solutions_get_full_marks_and_answers_in_the_wrong_place_none(cli, sheets, kind):
    answers = model_answers(sheets(kind))
    right = {f"{stem}.txt": numbered(texts) for stem, texts in answers.items()}
    assert {r for row in marks(cli, sheets(kind), right).values() for r in row} == {"correct"}
    assert cli("check", sheets(kind), "in").code == 0
    shifted = {f"{stem}.txt": numbered(texts[1:] + texts[:1]) for stem, texts in answers.items()}
    assert "correct" not in {r for row in marks(cli, sheets(kind), shifted).values() for r in row}


def test_near_misses_are_not_marked_correct(cli, sheets):
    folder = sheets("marriage")
    stable, women, savings, lie, wages = model_answers(folder)["ida-roe"]
    (market, *_) = markets_in(folder)
    liar = re.search(r"gets (w\d)", lie)[1]
    wrong = [
        stable.splitlines()[0],
        stable.splitlines()[0],
        re.sub(r"saves \d", "saves 9", savings),
        " > ".join(market.women[liar]),
        wages.replace("at 0", "at 1"),
    ]
    assert marks(cli, folder, {"ida-roe.txt": numbered(wrong)})["ida-roe"] == ["wrong"] * 5
    unclear = [
        stable + " or so, with m1",
        re.sub("Better off:.*", "Nobody is better off.", women),
        savings + " Or it saves 7 rounds.",
        f"{lie} Or m1 > m2.",
        wages.replace("at 0", "at 0 to 3"),
    ]
    assert marks(cli, folder, {"ida-roe.txt": numbered(unclear)})["ida-roe"] == ["unreadable"] * 5


@pytest.mark.parametrize(
    ("question", "text", "result"),
    [
        (1, "{stable}\nThe last one is not stable.", "unreadable"),
        (1, "Only the first two are stable:\n{stable}", "unreadable"),
        (1, "There are two stable matchings:\n{stable}", "correct"),
        (1, "I found 2 stable matchings.\n{stable}", "correct"),
        (1, "There are three stable matchings:\n{stable}", "unreadable"),
        (1, "{stable}\nTotal: 3", "unreadable"),
        (1, "There are 3 stable matchings:\n{stable}", "unreadable"),
        (1, "Women-optimal: {women}\nMen-optimal: {men}", "correct"),
        (1, "Men-optimal:\n{women}\nWomen-optimal:\n{men}", "unreadable"),
        (2, "{women}. Actually no.", "unreadable"),
        (2, "{women}. Women {gainers} are better off, and the men are worse off.", "correct"),
        (3, "It saves {rounds} rounds and {proposals} proposals.\n{women}", "unreadable"),
        (2, "{women}. Better off: the men", "unreadable"),
        (2, "{women}. The women are worse off.", "unreadable"),
        (2, "{women}. {gainers} are not better off", "unreadable"),
        (2, "{women}, so {gainers} are better off. The men are worse off.", "correct"),
        (2, "{women}\nBetter off: {gainers}\nWorse off: m1, m2", "correct"),
        (2, "{women}. The men benefit.", "unreadable"),
        (2, "{women}. Nobody.", "unreadable"),
        (2, "With the women proposing:\n{women}. The women are better off.", "correct"),
        (2, "{two_pairs}. Nobody else moves.", "unreadable"),
        (2, "{two_pairs}, and the others as before", "unreadable"),
        (2, "{two_pairs}\nUnmatched:\n{other_two}", "unreadable"),
        (3, "rounds: {rounds}, proposals: {proposals}", "correct"),
        (3, "{proposals} fewer proposals and {rounds} fewer rounds", "correct"),
        (3, "ADA takes {rounds} rounds and {proposals} proposals", "unreadable"),
        (3, "It saves more than {rounds} rounds and {proposals} proposals", "unreadable"),
        (3, "It saves {rounds} of 9 rounds and {proposals} of 9 proposals", "unreadable"),
        (3, "DA saves {rounds} rounds and {proposals} proposals over ADA", "unreadable"),
        (3, "DA takes 9 rounds, so it saves {rounds} rounds and {proposals} proposals", "correct"),
        (4, "True list: m1 > m2 > m3 > m4. She should report less.", "unreadable"),
        (4, "Truth: m1 > m2 > m3 > m4\nLie: {lie}", "correct"),
        (4, "{lie} > ...", "unreadable"),
        (4, "m4 first, then {lie}", "unreadable"),
        (4, "Rank {lie} below m4", "unreadable"),
        (4, "She reports {lie}.", "correct"),
        (5, "{wages} and a half", "unreadable"),
        (5, "Jon Lee\n{wages}", "unreadable"),
    ],
)
def test_words_that_change_an_answer_are_never_read_past(cli, sheets, question, text, result):
    folder = sheets("marriage")
    stable, women, savings, lie, wages = model_answers(folder)["ida-roe"]
    pairs = re.findall(r"m\d-w\d", women)
    rounds, proposals = re.findall(r"\d+", savings.splitlines()[-1])
    answer = text.format(
        stable=stable,
        men=stable.splitlines()[0],
        women=", ".join(pairs),
        gainers=re.search("Better off: (.*?)\\.", women)[1],
        two_pairs=", ".join(pairs[:2]),
        other_two=", ".join(pairs[2:]).replace("-", ", "),
        rounds=rounds,
        proposals=proposals,
        lie=re.search("Reporting (.*?) gets", lie)[1],
        wages=wages.rstrip("."),
    )
    found = marks(cli, folder, {"ida-roe.txt": f"Q{question}\n{answer}", "ida-roe.jpg": ""})
    assert found["ida-roe"][question - 1] == result


@pytest.mark.parametrize(
    "last", ["For Q1, read: {}", "For Q1 I meant Boston.", "Correction to 1: {}", "I take back 1."]
)
def test_a_late_correction_sends_the_answers_above_it_to_the_lecturer(cli, sheets, last):
    folder = sheets("schools")
    da, boston, ttc, efficient, _ = model_answers(folder)["ida-roe"]
    text = f"{numbered([da, boston, ttc])}\n{last.format(boston)}\n4. {efficient}"
    found = marks(cli, folder, {"ida-roe.txt": text})
    assert found["ida-roe"][:4] == ["unreadable"] * 3 + ["correct"]


def test_a_numbered_list_may_start_on_its_questions_line(cli, sheets):
    folder = sheets("marriage")
    stable, *others = model_answers(folder)["ida-roe"]
    first, *_, second = stable.splitlines()
    text = numbered([f"(1) {first}\n(2) {second}", *others])
    assert marks(cli, folder, {"ida-roe.txt": text})["ida-roe"] == ["correct"] * 5


def test_ways_to_number_the_answers(cli, sheets):
    folder = sheets("marriage")
    stable, *others = model_answers(folder)["ida-roe"]
    as_a_list = "\n" + numbered(stable.splitlines())
    for style in ("{}. ", "Q{}: ", "**Question {}**\n", "## {}\n", "({}) ", "{} - ", "Task {}: "):
        parts = [style.format(n) + text for n, text in enumerate([as_a_list, *others], 1)]
        text = "Ida Roe\n\n" + "\n\n".join(parts)
        assert marks(cli, folder, {"ida-roe.txt": text})["ida-roe"] == ["correct"] * 5, style


def test_an_answer_that_may_hide_in_another_is_not_called_missing(cli, sheets):
    folder = sheets("marriage")
    women = model_answers(folder)["ida-roe"][1]
    found = marks(
        cli, folder, {"ida-roe.txt": f"2. {women}\niii. It saves 2 rounds and 2 proposals"}
    )
    assert found["ida-roe"][1:3] == ["correct", "unreadable"]


def test_a_class_gets_one_row_each_and_a_list_to_read(cli, sheets):
    folder = sheets("houses")
    answers = model_answers(folder)
    files = {
        "Ida Roe.txt": numbered(answers["ida-roe"][:1]),
        "ida_roe_week3.txt": "2. " + answers["ida-roe"][1],
        "LeeJon.txt": "1. i1-h1, i2-h2, i3-h3, i4-h4, i5-h5\n2. i1-h1, i1-h2",
        "kim-wu.pdf": "%PDF",
        "=who.txt": numbered(answers["lou-diaz"]),
    }
    assert marks(cli, folder, files) == {
        "ida-roe": ["correct", "correct"],
        "jon-lee": ["wrong", "unreadable"],
        "kim-wu": ["unreadable", "unreadable"],
        "lou-diaz": ["missing", "missing"],
    }
    outcome = cli("check", folder, "in", "--out", "marks.csv")
    assert outcome.code == 1 and "3 of 4 students handed in, and 1 had every" in outcome.out
    to_read = outcome.out.split("For you to read:\n")[1].splitlines()
    assert [line.split(":")[0].strip() for line in to_read] == [
        "LeeJon.txt",
        "kim-wu.pdf",
        "=who.txt",
    ]
    rows = list(csv.DictReader(Path("marks.csv").read_text().splitlines()))
    assert [(row["student"], row["marks"], row["to read"]) for row in rows] == [
        ("Ida Roe", "2", "0"),
        ("Jon Lee", "0", "1"),
        ("Kim Wu", "0", "2"),
        ("Lou Diaz", "0", "0"),
        ("", "", ""),
    ]
    assert rows[-1]["files"] == "'=who.txt"
    assert "--force" in cli("check", folder, "in", "--out", "marks.csv").err


def test_a_student_with_two_files_counts_once_and_they_must_agree(cli, sheets):
    folder = sheets("houses")
    right = model_answers(folder)["ida-roe"][0]
    options = ["check", folder / "markets", "in", "--expect", "ttc"]
    marks(cli, folder, {"Ida Roe.txt": right, "ida_roe_week3.txt": right})
    assert "1 of 4 passed." in cli(*options).out
    files = {"Ida Roe.txt": right, "ida_roe_week3.txt": "1. i1-h1, i2-h2, i3-h3, i4-h4, i5-h5"}
    assert marks(cli, folder, files)["ida-roe"][0] == "unreadable"
    assert "0 of 4 passed." in cli(*options).out
    assert not json.loads(cli(*options, "--json").out)["Ida Roe.txt"]["passed"]


@pytest.mark.parametrize(
    ("name", "owner"),
    [
        ("Ida Roe (2).txt", "ida-roe"),
        ("Roe, Ida.md", "ida-roe"),
        ("roeida_123_456_answers.txt", "ida-roe"),
        ("Ida Roe_77_assignsubmission/answer.txt", "ida-roe"),
        ("ida roe smith.txt", "ida-roe-smith"),
        ("Jose_Nunez.txt", "josé-núñez"),
        ("student01-week-12.txt", "student-1"),
        ("week_1_student_12.txt", "student-12"),
        ("student-1-2.txt", "student-1"),
        ("सीता देवी.txt", "सीता-देवी"),
        ("Smith Ida Roe.txt", "ida-roe-smith"),
        ("Wu Lina.txt", "lina-wu"),
        ("Lina.txt", None),
        ("Ida Roe hw Smith.txt", None),
        ("ida.txt", None),
        ("student-123.txt", None),
        ("ida-roe and student-1.txt", None),
    ],
)
def test_whose_file_it_is(tmp_path, name, owner):
    roll = [
        "Ida Roe",
        "Ida Roe Smith",
        "José Núñez",
        "Student 1",
        "Student 12",
        "सीता देवी",
        "सुता देवी",
    ]
    roll += ["Li Na", "Lina Wu"]
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("")
    handed = sort_out(tmp_path, by_file_stem(roll))
    assert [stem for stem, files in handed.by_stem.items() if files] == ([owner] if owner else [])


def test_without_questions_a_seed_keeps_its_markets_and_a_released_folder_is_marked(cli):
    released = DATA / "sheets-1e440c0"
    cli("worksheet", "--students", 2, "--seed", 13, "--out", "w")
    for name in ("markets/student-1.json", "markets/student-2.json"):
        assert Path("w", name).read_bytes() == (released / name).read_bytes()
    assert "called student-1.txt" in Path("w/sheets/student-1.md").read_text()
    da = simulate(read_market("w/markets/student-1.json"))
    found = marks(cli, released, {"Student 1.txt": f"1. {da.pairs}"})
    assert found["student-1"] == ["correct", "missing", "missing"]


def test_adding_a_student_changes_nobody_elses_market(cli, sheets):
    Path("names.txt").write_text("\n".join(["Al New", *CLASS[:1]]))
    cli("worksheet", *KINDS["houses"].split(), "--names", "names.txt", "--out", "w")
    assert read_market("w/markets/ida-roe.json") == markets_in(sheets("houses"))[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--questions da,bostn", "Did you mean 'boston'"),
        ("--questions da,da", "twice"),
        ("--houses --questions ttc,boston", "boston cannot be asked with --houses"),
        ("--houses --schools 3", "not both"),
        ("--schools 5", "from 2 to the --size"),
        ("--schools 3 --questions wages", "no schools or houses"),
    ],
)
def test_questions_that_do_not_fit_are_refused(cli, options, message):
    assert message in cli("worksheet", *options.split()).err
    assert not Path("worksheets").exists()


def test_check_says_whether_a_matching_is_efficient(cli):
    Path("m.txt").write_text("ida: ash = fir\njon: ash > fir\n\nash: ida = jon\nfir: ida = jon")
    Path("a.txt").write_text("ida-ash, jon-fir")
    outcome = cli("check", "m.txt", "a.txt")
    assert outcome.code == 0 and "It is not efficient for the men: jon could" in outcome.out
    assert cli("check", "m.txt", "a.txt", "--json").json["efficient"] is False
    Path("a.txt").write_text("ida-fir, jon-ash")
    assert cli("check", "m.txt", "a.txt", "--json").json["efficient"] is True


def test_check_judges_houses_by_rationality_and_efficiency(cli):
    Path("m.txt").write_text("una (owns red): blue > red\nvic (owns blue): red > blue")
    for answer, code, words in [
        ("una gets blue and vic gets red", 0, "It is in the core."),
        ("una keeps red, vic keeps blue", 1, "una and vic could trade among themselves"),
        ("una-blue", 1, "vic owns blue, but gets no house"),
    ]:
        Path("a.txt").write_text(answer)
        outcome = cli("check", "m.txt", "a.txt")
        assert outcome.code == code and words in outcome.out


@pytest.mark.parametrize(
    ("question", "text", "result"),
    [
        (3, "It saves {rounds} rounds and {proposals} proposals.", "correct"),
        (3, "{savings}\nCorrection: 7 rounds and 4 proposals", "unreadable"),
        (3, "{savings} Sorry, seven rounds.", "unreadable"),
        (3, "It saves \N{MINUS SIGN}{rounds} rounds and {proposals} proposals.", "unreadable"),
        (3, "-{rounds} rounds, {proposals} proposals", "unreadable"),
        (3, "It saves ~{rounds} rounds and {proposals} proposals.", "unreadable"),
        (3, "It saves {rounds} rounds and {proposals}% proposals.", "unreadable"),
        (3, "It saves 9 rounds and 9 proposals.\nCorrection: {rounds}, {proposals}", "unreadable"),
        (3, "{savings}\n\nIda Roe, 20271234, 2/1/2027", "correct"),
        (4, "She should report {lie}.", "correct"),
        (4, "She drops {lie}", "unreadable"),
        (4, "She puts last: {lie}", "unreadable"),
        (5, "{wages} The total value is 30.", "correct"),
        (5, "{wages} These are the profits; the wages are 7, 2, 7 and 4", "unreadable"),
        (2, "{women}, after 3 rounds", "correct"),
        (2, "{women}\nCorrection: 1-2, 2-1", "unreadable"),
    ],
)
def test_every_number_and_sign_is_accounted_for(cli, sheets, question, text, result):
    folder = sheets("marriage")
    _, women, savings, lie, wages = model_answers(folder)["ida-roe"]
    rounds, proposals = re.findall(r"\d+", savings.splitlines()[-1])
    answer = text.format(
        women=", ".join(re.findall(r"m\d-w\d", women)),
        savings=savings.splitlines()[-1],
        rounds=rounds,
        proposals=proposals,
        lie=re.search("Reporting (.*?) gets", lie)[1],
        wages=wages,
    )
    found = marks(cli, folder, {"ida-roe.txt": f"Problem {question}\n{answer}"})
    assert found["ida-roe"][question - 1] == result


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("width", [50, 1000])
def test_answers_may_be_typed_into_a_copy_of_the_sheet(cli, sheets, kind, width):
    folder = sheets(kind)
    answers = iter(model_answers(folder)["ida-roe"])
    lines = []
    for line in (folder / "sheets" / "ida-roe.md").read_text("utf-8").splitlines():
        lines += textwrap.wrap(line, width)
        if re.match(r"\d\. ", line):
            lines.append(next(answers))
    found = marks(cli, folder, {"ida-roe.md": "\n".join(lines)})
    assert set(found["ida-roe"]) == {"correct"}
    blank = marks(cli, folder, {"ida-roe.md": (folder / "sheets" / "ida-roe.md").read_text()})
    assert not {"correct", "wrong"} & set(blank["ida-roe"])
