"""Sweeps with a user's own markets, policies, strategies and measures."""

import os
import subprocess
import sys
import time
from concurrent.futures import Future
from itertools import islice

import pandas as pd
import pytest

from market import (
    Cutoff,
    MarketError,
    Policy,
    Strategy,
    blocking_pairs,
    example,
    random_market,
    read_sweep,
    resample,
    simulate,
    sweep,
    write_market,
)
from market.sweeps.plan import Job
from market.sweeps.workers import BatchOfRows, Workers, _hand_out


def lopsided(tastes, seed):
    return random_market(8, correlation=(0.9, tastes), seed=seed)


class Tiring(Policy):
    """Keeps count, so its rows would differ if one object served several markets."""

    def __init__(self, most=5):
        self.left = most

    def preempt(self, woman):
        self.left -= 1
        return Cutoff(woman.cutoff) if self.left > 0 else None


class Backwards(Strategy):
    def choose(self, man):
        return man.options[-1]


OWN = {"market": lopsided, "vary": {"tastes": [0, 0.9]}, "runs": 3, "seed": 1}


def test_every_row_can_be_rebuilt():
    policies = {"da": "da", "tiring": Tiring(), "two adopt": {"w1": "ada", "w2": "ada"}}
    strategies = {"in order": None, "Backwards": Backwards()}
    measures = {"log": lambda run: len(run.log), "blocking": "blocking_pairs"}
    axes = {"deadline": [None, 3], "pace": [1, 0.5], "strategies": [None, Backwards()]}
    rows = sweep(**OWN, **axes, policies=policies, measures=measures)
    assert len(rows) == 2 * 3 * 3 * 8
    assert (rows.groupby("seed").size() == 3 * 8).all()
    for row in rows.itertuples():
        market = lopsided(row.tastes, row.seed)
        options = {"deadline": row.deadline, "pace": row.pace, "seed": row.seed}
        policy = (policies | {"tiring": Tiring()})[row.policy]
        run = simulate(market, policy, strategy=strategies[row.strategy], **options)
        assert (row.rounds, row.finished, row.log) == (run.rounds, run.finished, len(run.log))
        assert row.blocking == len(blocking_pairs(market, run))


def test_run_options_and_sides_see_the_markets_of_the_plain_sweep():
    plain = sweep(9, correlation=0.5, runs=3)
    wide = sweep(
        9,
        correlation=0.5,
        women_correlation=[0.5, 1],
        deadline=[None, 2],
        propose=["men", "women"],
        runs=3,
    )
    same = wide[wide.deadline.isna()].query("propose == 'men' and women_correlation == 0.5")
    columns = plain.columns.drop("format")
    pd.testing.assert_frame_equal(same[columns].reset_index(drop=True), plain[columns])
    assert (wide.seed.nunique(), set(plain.format), set(wide.format)) == (6, {1}, {2})
    row = sweep(9, correlation=[(0.9, 0)], runs=1).iloc[0]
    assert row.rounds == simulate(random_market(9, correlation=(0.9, 0), seed=row.seed)).rounds


def test_the_usual_measures():
    names = ["first_choices", "unmatched", "unmatched_men", "unmatched_women"]
    rows = sweep(7, women=4, correlation=1, runs=1, policies="da", measures=names)
    assert rows[names].iloc[0].tolist() == [1, 3, 3, 0]


def test_any_setting_and_name_survives_saving(tmp_path):
    values = ["NA", "007", "1", "", "=1+1", "'a", 'é, "b"', "True", None, 2.5, (1, "x"), 2**70]
    options = {
        "market": lambda seed, **_: random_market(3, seed=seed),
        "vary": {"=kind, or so": values, "flag": [True, False]},
        "policies": {"None": "da", "1.0": "ada"},
        "measures": {"2": lambda run: None},
        "runs": 1,
    }
    rows, path = sweep(**options), tmp_path / "rows.csv"
    assert rows["=kind, or so"].tolist()[::4] == values
    pd.testing.assert_frame_equal(sweep(**options, out=path), rows)
    assert "\n=" not in "\n" + path.read_text("utf-8")
    whole = path.read_bytes()
    path.write_bytes(whole[:-500])
    sweep(**options, out=path)
    assert path.read_bytes() == whole


def test_a_policy_edited_under_the_same_name_is_caught(tmp_path):
    sweep(**OWN, policies=["da", Tiring(5)], out=tmp_path / "r.csv")
    with pytest.raises(MarketError, match=r"under Tiring .* has changed"):
        sweep(**OWN, policies=["da", Tiring(0)], out=tmp_path / "r.csv")


@pytest.mark.parametrize("saved", [True, False])
def test_a_failure_names_its_place_and_keeps_the_rows(saved, tmp_path):
    measures = {"odds": lambda run: 1 / ("and 0," in run.market.description)}
    seed = sweep(**OWN).query("tastes == 0.9").seed.iloc[0]
    place = rf"measure odds failed at tastes 0.9, .*seed {seed} \(test_open_sweeps.py, line \d+\)"
    with pytest.raises(MarketError, match=place + ": ZeroDivisionError") as caught:
        sweep(**OWN, measures=measures, out=tmp_path / "r.csv" if saved else None)
    assert len(read_sweep(tmp_path / "r.csv") if saved else caught.value.rows) == 6


def test_a_worker_that_disagrees_is_refused():
    with pytest.raises(MarketError, match=r"A worker disagrees .* process under da"):
        sweep(4, measures={"process": lambda run: os.getpid()}, runs=3, jobs=2)


SCRIPT = """
import sys
from market import *

class Shy(Policy):
    def preempt(self, woman):
        return Cutoff(woman.cutoff) if woman.rng.random() < 0.5 else None

sweep(market=lambda c, seed: random_market(12, correlation=c, seed=seed), vary={"c": [0, 0.9]},
      policies=["da", Shy()], measures={"firsts": lambda run: run.met_rounds.min()},
      runs=100, seed=1, out=sys.argv[1], jobs=int(sys.argv[2]))
"""


def test_a_script_with_no_main_guard_uses_processes_and_resumes_after_a_kill(tmp_path, monkeypatch):
    script, path = tmp_path / "script.py", tmp_path / "two.csv"
    script.write_text(SCRIPT)
    process = subprocess.Popen([sys.executable, script, path, "2"], stderr=subprocess.DEVNULL)
    while not (path.exists() and len(path.read_bytes().splitlines()) > 4):
        assert process.poll() is None
        time.sleep(0.005)
    process.kill()
    process.wait()
    assert len(path.read_bytes().splitlines()) < 400
    for name in ("two.csv", "one.csv"):
        monkeypatch.setattr(sys, "argv", ["", str(tmp_path / name), "1"])
        exec(SCRIPT, {"__name__": "__main__"})
    assert path.read_bytes() == (tmp_path / "one.csv").read_bytes()


def test_workers_that_join_late_are_given_work():
    sent, width = [], [1]

    def submit(jobs):
        sent.append(future := Future())
        future.set_result(BatchOfRows([], 1))
        return future

    solved = _hand_out((Job(0, run, (0,)) for run in range(99)), Workers(submit, lambda: width[0]))
    next(solved)
    width[0] = 5
    assert (len(sent), len(list(islice(solved, 1))), len(sent)) == (4, 1, 21)


def test_resamples_of_ones_own_market(cli):
    market = random_market(40, 6, capacity=5, correlation=0.5, seed=1)
    write_market(market, "mine.json")
    outcome = cli("sweep", "mine.json", "--runs", 5, "--out", "r.csv")
    assert "source resamples" in outcome.out and "in 95% of single markets" in outcome.out
    for row in read_sweep("r.csv").itertuples():
        assert row.proposals == simulate(resample(market, row.seed), row.policy).proposals


def test_the_command_takes_tastes_options_and_measures(cli):
    options = "--size 8 --tastes mallows --dispersion 0,1 --deadline 2,none --measure unmatched"
    text = cli("sweep", *options.split(), "--runs", 2, "--out", "r.csv").out
    assert "tastes mallows, men 8, dispersion 1, deadline none, men proposing; 2 markets" in text
    assert "cut short" in text and "unmatched" in text
    assert cli("price", "r.csv").out == text
    assert len(cli("price", "r.csv", "--json").json["summary"]) == 8
    assert "--size" in cli("sweep").err
    assert "only be used with --size" in cli("sweep", "paper-example", "--correlation", 1).err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": 5}, "size would be ignored"),
        ({"vary": {"taste": [0]}}, r"must take \(taste, seed\)"),
        ({"vary": {"deadline": [1]}}, "pass it to sweep"),
        ({"vary": {"tastes": [len]}}, "must be a number"),
        ({"vary": {"tastes": []}}, "at least one value"),
        ({"market": lambda tastes, seed: None}, "market function failed at tastes 0, seed"),
        ({"market": example()}, "no settings to vary"),
        ({"policies": [Tiring(1), Tiring(2)]}, "Two of the policies"),
        ({"policies": {"w1": "ada"}}, "'w1' is one of the women"),
        ({"policies": {"da": "ada"}}, "Only DA"),
        ({"measures": "blocking_pair"}, "Did you mean"),
        ({"measures": [lambda run: 1]}, "a name of its own"),
        ({"measures": {"pairs": len}}, "the rows have that column"),
        ({"measures": {"all": lambda run: run.pairs}}, "one number"),
        ({"pace": [1, 0]}, "pace"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(MarketError, match=message):
        sweep(**OWN | options)
