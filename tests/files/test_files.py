"""Preferences as people keep them. Each folder's expected.json has the intended reading."""

import json
from pathlib import Path

import pytest
from reference import DATA

from market import Market

FILES = DATA / "files"
SEATS = "--capacities capacities.csv"
CASES = [
    ("algmatch-and-glasgow-text", "hrt.txt"),
    ("algmatch-and-glasgow-text", "glasgow.txt"),
    ("capacity-column", "--men trainees.csv --women sites.csv"),
    ("column-lists-with-na", f"--men students.csv --women colleges.csv {SEATS}"),
    ("forms-choice-columns-messy", f"--men responses.csv --women marks.csv {SEATS} --skip-unknown"),
    ("forms-choice-columns-messy", "--men responses.csv --women marks.csv --skip-unknown"),
    ("forms-rank-grid", "--men responses.csv --women labs.csv"),
    (
        "order-vs-utility",
        "--men proposer_order.txt --women receiver_utility.txt "
        "--men-layout lists --women-layout scores",
    ),
    ("ragged-unlisted-meaning", f"--men mentees.csv --women mentors.csv {SEATS}"),
    ("receivers-have-no-preferences", f"--men students.csv {SEATS}"),
    (
        "rows-or-columns",
        "--men men.txt --women women.txt --men-layout lists-by-column "
        "--women-layout lists-by-column",
    ),
    ("shared-score-table", "--scores scores.csv"),
    ("shared-score-table", "--men scores.csv --women scores.csv"),
    (
        "tied-rank-notations",
        "--men students.csv --women projects.csv --men-layout ranks --women-layout ranks",
    ),
    (
        "ties-need-a-seed",
        "--men students.csv --women priority_band.csv --women-layout ranks-by-column",
    ),
    ("whole-list-in-one-cell", "--men responses.csv --women stalls.csv"),
    (
        "zero-means-unacceptable",
        f"--men staff.csv --women desks.csv {SEATS} --men-layout ranks-by-column "
        "--women-layout ranks-by-column",
    ),
    *((path.parent.name, "market.json") for path in sorted(FILES.glob("*/market.json"))),
]


def arguments(folder, options):
    return [FILES / folder / word if "." in word else word for word in options.split()]


def expected(folder):
    text = (FILES / folder / "expected.json").read_text()
    if folder in ("order-vs-utility", "rows-or-columns"):  # these files have only numbers
        for letter in "prmw":
            for digit in "123":
                text = text.replace(f'"{letter}{digit}"', f'"{digit}"')
    return json.loads(text)


def by_man(answer):
    partners = {man: [] for man in answer["unmatched"]["men"]}
    for man, woman in sorted(answer["pairs"]):
        partners.setdefault(man, []).append(woman)
    return partners


@pytest.mark.parametrize(("folder", "options"), CASES)
def test_each_case_is_read_as_intended(cli, folder, options):
    want, given = expected(folder), arguments(folder, options)
    read = cli("convert", *given, "--ties", "listed").json
    intended = Market(**want["market"], ties="listed")
    assert Market(read["men"], read["women"], read.get("capacities")) == intended
    for side in ("men", "women"):
        found = by_man(cli("run", *given, "--propose", side, "--json").json)
        assert found in want.get("weakly_stable_matchings", [want.get(f"{side}_propose")])


@pytest.mark.parametrize(
    ("folder", "options", "messages"),
    [
        (
            "half-seats",
            "--men applicants.csv --women rooms.csv",
            ["column 2 (B): 'size'", "outside the model", "'blue' must be a whole number"],
        ),
        (
            "forms-choice-columns-messy",
            f"--men responses.csv --women marks.csv {SEATS}",
            [
                "responses.csv, row 5, column 3 (C): 'grwoth'",
                "Did you mean 'growth'?",
                "later response counts",
                "better place counts",
                "'s5' gave no",
            ],
        ),
        (
            "order-vs-utility",
            "--men proposer_order.txt --women receiver_utility.txt",
            ["--men-layout", "--women-layout"],
        ),
        (
            "rows-or-columns",
            "--men men.txt --women women.txt --men-layout lists",
            ["--women-layout"],
        ),
        (
            "ties-need-a-seed",
            "--men students.csv --women priority_band.csv",
            ["--women-layout ranks-by-column", "--women-layout scores-by-column"],
        ),
        ("capacity-column", "--men trainees.csv --women sites.csv --capacities 2", ["Keep one"]),
        ("capacity-column", "trainees.csv", ["pass it with --men"]),
        ("whole-list-in-one-cell", "--men responses.csv", ["Give the other side's names"]),
    ],
)
def test_what_is_unclear_is_refused(cli, folder, options, messages):
    outcome = cli("run", *arguments(folder, options))
    assert outcome.code == 2
    assert [message for message in messages if message not in outcome.err] == []


def test_unlisted_last(cli):
    folder = "ragged-unlisted-meaning"
    given = arguments(folder, f"--men mentees.csv --women mentors.csv {SEATS} --unlisted last")
    other = expected(folder)["other_readings"]["unlisted = tied last"]
    assert by_man(cli("run", *given, "--json").json) in other["weakly_stable_matchings"]


def test_ties_and_unreturned_entries_get_a_line_each(cli):
    given = arguments("receivers-have-no-preferences", f"--men students.csv {SEATS} --seed 7")
    lines = cli("run", *given).err.splitlines()
    assert "Ties: 3 ties broken by lottery, seed 7." in lines
    assert "Unreturned entries, which cannot become pairs: 4 on the lists of the women." in lines


def test_convert_saves_a_market_that_runs_the_same(cli):
    given = arguments("algmatch-and-glasgow-text", "hrt.txt --seed 3")
    cli("convert", *given, "--out", "m.json")
    assert cli("run", "m.json", "--json").json == cli("run", *given, "--json").json
    assert json.loads(Path("m.json").read_text())["seed"] == 3
