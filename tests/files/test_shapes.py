"""Made-up files in shapes that people really use. Each is read rightly, or refused usefully."""

import json
import shlex

import pytest
from reference import DATA

SHAPES = DATA / "shapes"
REFUSALS = {
    "blank-supervisor-sheet": ["none of the women lists anybody", "--unlisted last"],
    "capacities-miss-most-names": ["'elm' is not one of the women in places.csv", "'box'"],
    "one-form-both-sides": ["'role'", "seems to hold both sides"],
    "preflib-soi": ["PrefLib", "not read"],
    "xlsx-uncalculated-formulas": ["never calculated"],
    "yaml": ["YAML", "not read", "JSON"],
}
# What these refusals offer, which must then give the right pairs.
ADVICE = {
    "japanese-header": ["--men-header-rows 1"],
    "number-of-positions": ["--women-column capacity=nbPosts"],
    "size-lines-become-people": ["--men-header-rows 2"],
    "survey-ranks-join-choices": [
        "--men-column choice=preference_1 --men-column choice=preference_2"
    ],
}


@pytest.mark.parametrize("name", sorted(path.name for path in SHAPES.iterdir()))
def test_each_shape(cli, monkeypatch, name):
    monkeypatch.chdir(SHAPES / name)
    case = json.loads((SHAPES / name / "expected.json").read_text("utf-8"))
    command = ["run", *case["command"], "--json"]
    outcome = cli(*command)
    if name in REFUSALS:
        assert case["must"] != "read" and outcome.code == 2
        assert [text for text in REFUSALS[name] if text not in outcome.err] == []
        assert "--skip-unknown" not in outcome.err
        return
    for advice in ADVICE.get(name, []):
        assert case["must"] != "read" and outcome.code == 2
        assert advice in outcome.err and "understood so" in outcome.err
        outcome = cli(*(command := command + shlex.split(advice)))
    assert sorted(outcome.json["pairs"]) == sorted(case["pairs"])
    assert len(outcome.json["unmatched"]["men"]) == name.startswith(("survey", "xlsx-binary"))


def test_an_unused_column_of_capacities_is_reported(cli, monkeypatch):
    monkeypatch.chdir(SHAPES / "supervisor-column-unreported")
    assert (
        "not using 'supervisor'"
        in cli("run", "--men", "students.csv", "--capacities", "projects.csv").err
    )


def test_one_form_is_split_as_advised(cli, monkeypatch):
    monkeypatch.chdir(SHAPES / "one-form-both-sides")
    advice = "--women form.csv --men-rows role=Mentor --women-rows role=Mentee"
    assert advice in cli("run", "--men", "form.csv").err
    market = cli("convert", "--men", "form.csv", *advice.split()).json
    assert (market["men"]["1"], market["women"]["1"]) == (["1", "2"], ["2", "1"])


@pytest.mark.parametrize("skipping", [[], ["--skip-unknown"]])
def test_a_whole_market_is_not_read_as_one_side(cli, monkeypatch, skipping):
    monkeypatch.chdir(SHAPES / "homework-n-then-two-blocks")
    assert (
        "as the INPUT" in cli("run", "--men", "instance.in", "--men-layout", "lists", *skipping).err
    )
