import signal
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from reference import DATA
from scipy import stats

from market import (
    MarketError,
    Partial,
    final_pairs_curve,
    plots,
    random_market,
    read_sweep,
    simulate,
    summarize,
    sweep,
)
from market.sweeps.columns import GENERATOR

GRID = {"size": [6, 9], "correlation": [0, 0.7], "runs": 3, "seed": 5}
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and file locks")


def rebuild(row):
    return random_market(**{key: row[key] for key in GENERATOR}, seed=row["seed"])


def test_a_rows_seed_rebuilds_its_market():
    rows = sweep(
        12,
        women=[4, 12],
        list_length=[2, None],
        capacity=[1, 3],
        policies=["da", Partial(0.5)],
        runs=2,
        propose="women",
    )
    assert len(rows) == 32
    assert (rows.groupby("seed").size() == 2).all()
    for row in rows.to_dict("records"):
        result = simulate(rebuild(row), row["policy"], propose="women")
        assert row.items() >= result.counts.items()
        assert row["men_rank"] == round(result.mean_rank("men"), 4)


def test_rows_depend_on_neither_workers_nor_the_grid_nor_saving(tmp_path):
    grid = {"size": [6, 300], "correlation": [0, 0.7], "runs": 30}
    whole = sweep(**grid, jobs=1)
    pd.testing.assert_frame_equal(whole, sweep(**grid, jobs=3, out=tmp_path / "rows.csv"))
    part = whole.query("men == 6 and correlation == 0.7 and policy == 'ada' and run < 4")
    alone = sweep(6, correlation=0.7, policies="ada", runs=4)
    pd.testing.assert_frame_equal(alone, part.reset_index(drop=True))


def test_a_file_cut_anywhere_resumes_to_the_same_file(tmp_path):
    path = tmp_path / "rows.csv"
    sweep(**GRID, out=path)
    whole = path.read_bytes()
    line_ends = [i for i, byte in enumerate(whole) if byte == 10][:4]
    for cut in [*range(0, len(whole), 97), *(end + d for end in line_ends for d in (-1, 0, 1))]:
        path.write_bytes(whole[:cut])
        sweep(**GRID, out=path)
        assert path.read_bytes() == whole


def test_a_sweep_can_be_extended(tmp_path):
    sweep(**GRID, out=tmp_path / "rows.csv")
    rows = sweep(**GRID | {"runs": 5}, out=tmp_path / "rows.csv")
    assert sorted(rows["seed"]) == sorted(sweep(**GRID | {"runs": 5})["seed"])


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 6},
        {"size": 6},
        {"runs": 2},
        {"policies": "da"},
        {"propose": "women"},
        {"curves": True},
    ],
)
def test_another_experiments_file_is_left_alone(change, tmp_path):
    path = tmp_path / "rows.csv"
    sweep(**GRID, out=path)
    path.write_bytes(before := path.read_bytes()[:-9])
    with pytest.raises(MarketError, match="different experiment"):
        sweep(**GRID | change, out=path)
    assert path.read_bytes() == before


def test_someone_elses_file_is_left_alone(tmp_path):
    (tmp_path / "notes").write_text("my notes")
    with pytest.raises(MarketError, match="different experiment"):
        sweep(5, out=tmp_path / "notes")
    assert (tmp_path / "notes").read_text() == "my notes"


@cache
def uninterrupted():
    return sweep(600, runs=240)


def start_sweep(path, *options):
    """Start a sweep in another process, and wait for its first rows."""
    arguments = ["sweep", "--size", "600", "--runs", "240", "--out", str(path), *options]
    process = subprocess.Popen(
        [sys.executable, "-m", "market", *arguments],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        # A shell's background jobs ignore Ctrl-C, and children inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    deadline = time.monotonic() + 120
    while not (path.exists() and path.stat().st_size > 500):
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.01)
    return process


@posix
@pytest.mark.parametrize(("name", "code"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_an_interrupted_sweep_resumes(name, code, tmp_path):
    path = tmp_path / "rows.csv"
    process = start_sweep(path, "--jobs", "1")
    process.send_signal(signal.SIGSTOP)
    with pytest.raises(MarketError, match="Another sweep is writing"):
        sweep(600, runs=240, out=path)
    process.send_signal(getattr(signal, name))
    process.send_signal(signal.SIGCONT)
    assert "Traceback" not in process.communicate()[1]
    assert process.returncode == code
    assert 0 < len(read_sweep(path)) < 480
    pd.testing.assert_frame_equal(sweep(600, runs=240, out=path), uninterrupted())


@posix
def test_a_cluster_gives_the_same_rows_though_it_loses_a_worker(tmp_path):
    from distributed import Client, LocalCluster

    path = tmp_path / "rows.csv"
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=0, **local) as cluster, Client(cluster) as client:
        address = cluster.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        command += ["--nthreads", "1", "--host", "127.0.0.1", "--no-dashboard"]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            client.wait_for_workers(2, timeout=120)
            process = start_sweep(path, "--scheduler", address)
            workers[0].kill()
            assert len(path.read_text().splitlines()) < 480
            errors = process.communicate(timeout=120)[1]
            own = {"market": lambda n, seed: random_market(n, seed=seed), "vary": {"n": [4, 6]}}
            own |= {"pace": 0.5, "measures": {"messages": lambda run: len(run.log)}, "runs": 3}
            assert sweep(**own, scheduler=address).equals(sweep(**own, jobs=1))
            moving = {"delay": 2, "leave": 0.2, "arrive": 0.2, "recall": True, "runs": 4}
            assert sweep(20, **moving, scheduler=address).equals(sweep(20, **moving, jobs=1))
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert process.returncode == 0, errors
    pd.testing.assert_frame_equal(read_sweep(path), uninterrupted())


def test_a_file_saved_in_format_1_opens_and_resumes(tmp_path):
    saved = read_sweep(DATA / "sweep-format-1.csv")
    (tmp_path / "rows.csv").write_bytes((DATA / "sweep-format-1.csv").read_bytes()[:-200])
    resumed = sweep(**GRID, list_length=[2, None], curves=True, out=tmp_path / "rows.csv")
    pd.testing.assert_frame_equal(resumed, saved)
    assert saved["proposals"].tolist() == [
        simulate(rebuild(row), row["policy"]).proposals for row in saved.to_dict("records")
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",5,1\n", ",5,5\n", "newer format"),
        ("\n6,", "\nsix,", "line 2: men is"),
        ("rounds", "r", "lacks"),
        (",ada,", ",x,", "line 3: 'x'"),
    ],
)
def test_a_damaged_file_is_refused(old, new, message, tmp_path):
    path = tmp_path / "rows.csv"
    sweep(**GRID, out=path)
    path.write_text(path.read_text().replace(old, new, 1))
    with pytest.raises(MarketError, match=message):
        read_sweep(path)


def test_the_summary_has_students_intervals():
    rows = sweep(20, runs=12, policies="da")
    low, high = stats.ttest_1samp(rows["rounds"], 0).confidence_interval()
    line = summarize(rows).iloc[0]
    assert (line.rounds - line.rounds_ci, line.rounds + line.rounds_ci) == pytest.approx(
        (low, high)
    )


def test_the_mean_curve_is_the_mean_of_the_curves():
    rows = sweep(10, runs=5, policies="da", curves=True)
    curves = [simulate(rebuild(row)).final_pairs_by_round for row in rows.to_dict("records")]
    padded = [curve + [1] * (rows["rounds"].max() - len(curve)) for curve in curves]
    assert final_pairs_curve(rows)["share"].tolist() == pytest.approx(np.mean(padded, axis=0))


def test_a_plot_of_means_has_a_line_for_each_policy_and_setting():
    rows = sweep(**GRID)
    lines = {line.get_label(): line for line in plots.means(rows, "proposals").axes[0].lines}
    assert set(lines) == {"DA, c = 0", "ADA, c = 0", "DA, c = 0.7", "ADA, c = 0.7"}
    expected = rows.query("policy == 'ada' and correlation == 0").groupby("men").proposals.mean()
    assert list(lines["ADA, c = 0"].get_ydata()) == expected.tolist()
    assert lines["ADA, c = 0"].get_color() == lines["ADA, c = 0.7"].get_color()
    with pytest.raises(MarketError, match="curves=True"):
        plots.final_pairs(rows)


def test_the_command(cli):
    outcome = cli(
        *[
            "sweep",
            "--size",
            "8,12",
            "--correlation",
            "0,1",
            "--runs",
            "3",
            "--seed",
            "1",
            "--out",
            "r.csv",
        ]
    )
    assert "seed 1" in outcome.out
    assert ["proposals", "78", "78"] in [line.split() for line in outcome.out.splitlines()]
    assert len(pd.read_csv("r.csv")) == 24


@pytest.mark.parametrize(
    "options",
    [
        "--size 5,x",
        "--size 5,0",
        "--size 5,99999",
        "--size 5 --correlation 0,2",
        "--size 5 --runs 0",
        "--size 5 --jobs 0",
        "--size 5 --policy bostn",
        "--size 5 --round-price -1",
        "--size 5 --scheduler nonsense://here",
    ],
)
def test_bad_options_are_refused_before_any_file_is_made(cli, options):
    assert cli("sweep", "--out", "r.csv", *options.split()).code == 2
    assert not Path("r.csv").exists()


def test_rows_that_this_release_would_not_give_are_not_resumed(tmp_path):
    path = tmp_path / "rows.csv"
    rows = sweep(**GRID)
    rows.assign(proposals=rows.proposals + 1).to_csv(path, index=False)
    with pytest.raises(MarketError, match=r"proposals under da .* was \d+, and now comes to"):
        sweep(**GRID | {"runs": 4}, out=path)


@pytest.mark.parametrize("name", ["r.csv.gz", "r.XLSX"])
def test_a_name_that_promises_another_format_is_refused_at_once(name, tmp_path):
    with pytest.raises(MarketError, match=r"ends in \.csv"):
        sweep(5, out=tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_compressed_and_misnamed_files_open(tmp_path):
    rows = sweep(**GRID)
    rows.to_csv(tmp_path / "a.csv.gz", index=False)
    rows.to_csv(tmp_path / "b.csv.gz", index=False, compression=None)
    assert read_sweep(tmp_path / "a.csv.gz").equals(rows)
    assert read_sweep(tmp_path / "b.csv.gz").equals(rows)


def test_a_huge_seed_reads_back(tmp_path):
    assert set(sweep(4, runs=2, seed=2**127 + 1, out=tmp_path / "r.csv").sweep_seed) == {2**127 + 1}


@pytest.mark.parametrize("rounded", ["{:.5E}".format, lambda seed: str(round(seed, -8))])
def test_seeds_that_a_spreadsheet_rounded_are_refused(rounded, tmp_path):
    rows = sweep(**GRID)
    rows.assign(seed=rows.seed.map(rounded)).to_csv(tmp_path / "r.csv", index=False)
    with pytest.raises(MarketError, match=r"line 2: .*spreadsheet has rounded"):
        read_sweep(tmp_path / "r.csv")


@pytest.mark.parametrize(
    ("name", "options"),
    [
        (
            "complete",
            "--size 40,800 --correlation 0,0.5,1 --policy da,ada,partial:0.5 --runs 2 --seed 7",
        ),
        (
            "short",
            "--size 300 --women 20 --list-length 4 --capacity 12 --correlation 0.3 --curves "
            "--propose women --runs 3 --seed 8",
        ),
    ],
)
def test_sweeps_saved_by_release_f31fb3f_resume_to_the_same_bytes(cli, name, options):
    saved = (DATA / f"sweep-{name}.csv").read_bytes()
    Path("r.csv").write_bytes(saved[: len(saved) // 2])
    assert cli("sweep", *options.split(), "--out", "r.csv").code == 0
    assert Path("r.csv").read_bytes() == saved
