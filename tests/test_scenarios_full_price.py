"""The scenarios behind docs/findings.md run at a small size, and their findings are checked."""

import importlib.util
import re
import sys
from functools import partial
from pathlib import Path

import pandas as pd
import pytest

from market import Costs, Market, random_market, simulate

FOLDER = Path(__file__).parents[1] / "scenarios"


def load(name):
    """Import a scenario without running it, so that a test can call its parts or trim its grid."""
    spec = importlib.util.spec_from_file_location(name, FOLDER / f"{name}.py")
    script = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(script)
    return script


@pytest.fixture
def finding_of(tmp_path, monkeypatch, capsys):
    """Run a loaded scenario, and return its finding without the setting."""

    def finding_of(script, options):
        monkeypatch.setattr(sys, "argv", ["script", "--out", str(tmp_path), *options.split()])
        script.main()
        text = capsys.readouterr().out
        assert text.splitlines()[0].endswith("?")
        assert list(tmp_path.glob("*.png")) and list(tmp_path.glob("*.csv"))
        return text[text.index("Finding") :].split("): ", 1)[1]

    return finding_of


def test_waiting_lists_grow_and_ada_loses_its_lead_as_men_leave(finding_of, tmp_path):
    script = load("waiting_lists")
    script.GAPS = [0, 0.4, 1]
    script.SHARES = [0, 0.3]
    script.REPORTED_SHARE = 0.3
    script.PRICES = Costs(preemptive=0.1)
    every_market = script.markets(40)
    script.markets = lambda size: {script.MAIN: every_market[script.MAIN]}
    finding = finding_of(script, "--size 40 --runs 12")
    assert "cheapest are 0, 0.4." in finding
    assert "clearly slower than DA is, for main setting: 30%." in finding

    rows = pd.read_csv(tmp_path / "waiting-lists.csv")
    assert rows["ends_like_da"].all()
    recalls = rows.groupby("policy")["recalls"].mean()
    assert recalls["ada"] > recalls["margin:0.4"] > recalls["da"]


def test_a_gap_is_scored_on_markets_that_did_not_choose_it():
    script = load("waiting_lists")
    script.SHARES = [0.1]
    proposals_by_policy = {"ada": [100] * 4, "margin:0.2": [10, 10, 120, 120], "da": [60] * 4}
    runs = []
    for policy, proposals in proposals_by_policy.items():
        runs.append(pd.DataFrame({"policy": policy, "run": range(4), "proposals": proposals}))
    rows = pd.concat(runs, ignore_index=True).assign(
        leave=[(0.1, 0)] * 12,
        direct_rejections=0,
        preemptive_rejections=0,
        announcements=0,
        rounds=0,
    )
    line = script.choose_and_score(rows, Costs()).loc[0.1]
    assert line[["gap", "on_ada", "on_da"]].tolist() == pytest.approx([0.2, -0.2, -1])


def test_last_years_cutoffs_save_letters_but_need_slack(finding_of, monkeypatch):
    script = load("last_years_cutoffs")
    monkeypatch.setattr(script.mk, "sweep", partial(script.mk.sweep, jobs=1))
    script.SLACKS = [0, 0.4]
    script.shapes = lambda men: {script.MAIN: script.Shape(men)}
    finding = finding_of(script, "--size 100 --runs 6")
    slack, share, _, unstable, _, empty, error, *_ = map(float, re.findall(r"\d+\.?\d*", finding))
    assert (slack, unstable) == (40, 0)
    assert share < 70
    assert empty > error

    this_year, cutoffs = script.two_years(script.Shape(100), seed=1)
    own_cutoffs = {w: max(men.values()) for w, men in simulate(this_year).ranks["women"].items()}
    assert cutoffs != own_cutoffs  # they are another cohort's


def test_admissions_are_quicker_ranked_and_safe_unless_programmes_withdraw(finding_of):
    script = load("admissions")
    every_setting = script.settings(100)
    kept = [script.MAIN, "half drop worse wishes unprompted", script.WITHDRAWALS]
    script.settings = lambda size: {name: every_setting[name] for name in kept}
    finding = finding_of(script, "--size 100 --runs 3")

    numbers = [float(number) for number in re.findall(r"\d+\.\d", finding)]
    ranked, unranked, saved, _, saved_if_half_drop, _ = numbers
    assert saved == pytest.approx(unranked - ranked, abs=0.11)
    assert saved > saved_if_half_drop > 0
    assert "withdraws, 12 of 12 runs" in finding
    assert "instead, 0 of 6 do" in finding


def test_admissions_in_france_have_popularity_lists(finding_of, tmp_path):
    script = load("admissions")
    script.FRANCE |= {"men": 900, "women": 20}
    every_setting = script.settings_in_france()
    kept = [script.MAIN, "5 wishes", script.WITHDRAWALS]
    script.settings_in_france = lambda: {name: every_setting[name] for name in kept}
    assert "withdraws, 12 of 12 runs" in finding_of(script, "--france")
    assert set(pd.read_csv(tmp_path / "admissions-runs.csv")["skew"]) == {0.5}


def test_admissions_offers_are_those_in_the_log():
    market = random_market(200, 10, capacity=12, list_length=4, seed=1)
    result = simulate(market, "ada", propose="women", delay=2, leave=0.2, seed=3)
    offers = list(result.log.filter(kind="proposal"))
    sent = [{offer.recipient for offer in offers if offer.round <= day} for day in (1, 8, 59)]
    assert load("admissions").offered(result) == [len(candidates) / 200 for candidates in sent]


def test_admissions_counts_days_and_offers():
    # Both programmes want x first. She keeps a, so b reaches y on day 2. Nobody wants z.
    market = Market(men={"x": ["a", "b"], "y": ["b"], "z": []}, women={"a": ["x"], "b": ["x", "y"]})
    result = simulate(market, "ada", propose="women")
    script = load("admissions")
    script.PERCENTS = [50, 51]
    assert script.days_until(result) == [1, 2]
    assert script.offered(result) == [1 / 3, 2 / 3, 2 / 3]


def test_worst_case(finding_of):
    finding = finding_of(load("worst_case"), "--size 7")
    assert finding.count("at every size") == 2
    assert "37 rounds in the relay and 8 in the solo family" in finding


def test_the_worst_cases_words_follow_its_numbers():
    how_often = load("worst_case").how_often
    assert how_often(pd.Series([True, False, True])) == "at only 2 of 3 sizes"


@pytest.mark.parametrize("n", [3, 4, 9])
def test_the_relay_runs_as_its_proof_says(n):
    k = n - 1
    result = simulate(load("worst_case").relay(n), "ada")
    proposals = []
    for r, kind, sender, recipient in result.log:
        if kind == "proposal" and 2 <= r <= k**2:
            proposals.append((r, sender, recipient))
        if kind == "preemptive_rejection":
            assert sender == k  # who is asked only in the last round
    assert proposals == [(r, (r - 2) % n, (r - 1) % k) for r in range(2, k**2 + 1)]
    assert (result.rounds, result.proposals) == (k**2 + 1, n**2 - n + 1)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("waiting_lists", "--size 4"),
        ("waiting_lists", "--runs 3"),
        ("last_years_cutoffs", "--size 59"),
        ("last_years_cutoffs", "--runs 3"),
        ("admissions", "--size 49"),
        ("admissions", "--runs 1"),
        ("worst_case", "--size 3"),
    ],
)
def test_too_little_to_say_anything_is_refused(finding_of, name, options):
    with pytest.raises(SystemExit, match="2"):
        finding_of(load(name), options)
