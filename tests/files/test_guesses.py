"""Made-up files that invite a wrong guess. Each is read, or its advice leads to the right pairs."""

import json
import shlex

import pytest
from reference import DATA

GUESSES = DATA / "guesses"
# What the warning or the refusal offers, which must then give the right pairs with no warning.
WARNED = {
    "colon-lists-transposed": "--men-layout lists",
    "comma-space-list-alone": "--men-layout lists",
    "history-column-is-a-choice": "--men-column ignore=B",
    "id-column-is-capacity": "--capacities-column ignore=staff_id",
    "list-cell-transposed": "--men-column ignore=mean_gpa",
    "long-table-slip-is-a-school": None,
    "two-blocks-one-table": (
        "--men-range A1:D3 --women-range A4:D8 --men-layout lists --women-layout lists"
    ),
    "veto-column-is-a-choice": "--women-column ignore=Veto",
}
WARNED_AGAIN = {"history-column-is-a-choice": "--men-column choice=Best --men-column choice=Fine"}
REFUSED = {
    "capacity-ends-ragged-row": [],
    "rank-pairs-as-decimals": [],
    "roommates-as-two-sides": [],
    "second-sheet-for-women": ["--women guides.xlsx:Answers"],
    "zero-based-lists-not-offered": ["--men-layout lists", "--women-layout lists"],
}


def warnings(outcome):
    return [line for line in outcome.err.splitlines() if line.startswith("Warning")]


@pytest.mark.parametrize("name", sorted(path.name for path in GUESSES.iterdir()))
def test_each_case(cli, monkeypatch, name):
    monkeypatch.chdir(GUESSES / name)
    case = json.loads((GUESSES / name / "expected.json").read_text("utf-8"))
    command = ["run", *case["command"], "--json"]
    outcome = cli(*command)

    advice = []
    if name in REFUSED:
        assert "refuse" in case["must"] and outcome.code == 2
        assert case.get("says", "") in outcome.err
        advice = REFUSED[name]
    elif name in WARNED:
        (warning,) = warnings(outcome)
        assert outcome.code == 0 and case.get("says", "") in warning
        if "warn" not in case["must"]:
            assert sorted(outcome.json["pairs"]) == sorted(case["pairs"])
        advice = [WARNED[name]] if WARNED[name] else []
    if (name in REFUSED or name in WARNED) and not advice:
        return
    assert [options for options in advice if f"add {options}" not in outcome.err] == []

    command += shlex.split(" ".join(advice))
    outcome = cli(*command)
    if name in WARNED_AGAIN:
        assert WARNED_AGAIN[name] in outcome.err
        outcome = cli(*command, *WARNED_AGAIN[name].split())
    assert sorted(outcome.json["pairs"]) == sorted(case["pairs"])
    assert warnings(outcome) == []
    if "people" in case:
        market = cli("convert", *case["command"]).json
        assert [len(market["men"]), len(market["women"])] == case["people"]
