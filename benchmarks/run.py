"""Measure speed and memory beside an earlier commit and beside peers: python benchmarks/run.py

It needs git, the `benchmark` extra, Python 3.12 or later, and Linux or macOS.
"""

import argparse
import json
import os
import platform
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "f31fb3f"
TEN_POLICIES = ["da", "ada", *(f"partial:0.{tenths}" for tenths in range(1, 9))]
Figures = dict[str, Any]


class Bench:
    """Runs pieces of work on the working tree or on the earlier commit, and prints the table."""

    def __init__(self, earlier: Path, cache: Path, only: str) -> None:
        self._trees, self._cache, self._only = {False: ROOT, True: earlier}, cache, only

    def alone(self, call: list[Any], earlier: bool = False, without: str = "") -> Figures:
        env = os.environ | {
            "PYTHONPATH": str(self._trees[earlier]),
            "NUMBA_CACHE_DIR": str(self._cache),
            "NPY_DISABLE_CPU_FEATURES": without,
        }
        command = [sys.executable, str(ROOT / "benchmarks" / "work.py"), json.dumps(call)]
        done = subprocess.run(command, env=env, capture_output=True, text=True)
        if done.returncode:
            sys.exit(done.stderr)
        return json.loads(done.stdout)

    def row(
        self,
        title: str,
        ours: list[Any],
        beside: list[Any] | None,
        least: float = 0,
        most: float = 0,
        mb: int = 0,
        without: str = "",
        repeats: int = 3,
    ) -> None:
        """Time our work beside other work or, for None, beside the same on the earlier commit.

        The target is that ours is at `least` so many times faster, or at `most` so many slower.
        NumPy is kept from using the vector instructions named in `without`.
        """
        if self._only.lower() not in title.lower():
            return
        # They take turns, so that a slow spell of the machine hits both.
        turns = [
            (self.alone(ours, False, without), self.alone(beside or ours, beside is None, without))
            for _ in range(repeats)
        ]
        mine, theirs = (
            min(side, key=lambda run: run["seconds"]) for side in zip(*turns, strict=True)
        )
        if mine.get("answer") != theirs.get("answer"):
            sys.exit(f"{title}: the answers differ.")
        speed = theirs["seconds"] / mine["seconds"]
        ratio = f"{speed:,.2f} times as fast" if least else f"{1 / speed:.1f} times as long"
        target = ", ".join([f"{least or most:g}"] * bool(least or most) + [f"{mb:,} MB"] * bool(mb))
        met = speed >= least and (not most or 1 / speed < most) and (not mb or mine["mb"] < mb)
        cells = [
            title,
            f"{mine['seconds']:.3g} s, {mine['mb']:,.0f} MB",
            f"{theirs['seconds']:.3g} s, {theirs['mb']:,.0f} MB",
        ]
        print(f"| {' | '.join([*cells, ratio, target + ' (missed)' * (not met)])} |", flush=True)


def vector_instructions() -> list[str]:
    """Return those that NumPy found on this processor, beyond its baseline."""
    return list(np.show_config(mode="dicts")["SIMD Extensions"].get("found", []))


def processor() -> str:
    info = Path("/proc/cpuinfo")
    if not info.exists():
        return platform.processor()
    lines = (line.partition(":") for line in info.read_text().splitlines())
    fields = {name.strip(): value.strip() for name, _, value in lines}
    return ", ".join(f"{name} {fields.get(name)}" for name in ("model name", "cpu family", "model"))


def measure(bench: Bench) -> None:
    print("\n| Work | Ours | Beside | Ratio | Target |\n| --- | --- | --- | --- | --- |")
    row, large = bench.row, ["solve", 4096, "da", "compiled", 5]
    row(
        "Compiled DA; `gale-shapley-algorithm`",
        large,
        ["peer", "gale_shapley_algorithm", 4096],
        120,
    )
    for name in ("matching", "algmatch"):
        row(
            f"Compiled DA, n = 256; `{name}`",
            ["solve", 256, "da", "compiled", 50],
            ["peer", name, 256],
            300,
        )
    row("Draw; its random numbers alone", ["draw"], ["random_numbers"])
    whole = ["draw_and_solve", 4096, 0.9, 5]
    row("Draw, DA and ADA; earlier", whole, None, 1.6, mb=600)
    avx512 = " ".join(name for name in vector_instructions() if "512" in name or name == "X86_V4")
    if avx512:
        row("The same, NumPy without AVX-512; earlier", whole, None, 1.6, without=avx512)
    everything = " ".join(vector_instructions())
    row("The same, NumPy without AVX; earlier", whole, None, 1.6, without=everything)
    row("The same, c = 0; earlier", ["draw_and_solve", 4096, 0, 5], None, 1)
    row("The same, n = 100; earlier", ["draw_and_solve", 100, 0.9, 3000], None, 1)
    ten = {"size": 1000, "correlation": 0.5, "policies": TEN_POLICIES, "runs": 40, "jobs": 1}
    row("Sweep of ten policies, n = 1,000, c = 0.5; earlier", ["swept", ten], None, 1.7)
    row("ADA on the agents; earlier", ["solve", 4096, "ada", "agents", 2], None, 1.3, mb=1000)
    row("DA on the agents, n = 400; earlier", ["solve", 400, "da", "agents", 10], None, 0.9)
    for n, markets in ((30, 10), (300, 1)):
        for policy in ("da", "ada"):
            offers = ["per_proposal", n, policy, True, markets]
            proposals = ["per_proposal", n, policy, False, 5 * markets]
            title = f"Wages, {policy.upper()}, n = {n}: an offer; a proposal"
            row(title, offers, proposals, most=3)
    row("Wages: the core, n = 300; SciPy's solver alone", ["core", 300], ["assignment_alone", 300])
    for candidates, target, mb, repeats in ((20_000, 50, 0, 3), (900_000, 40, 1500, 1)):
        ours = ["national_round", candidates, "compiled", 3]
        on_agents = ["national_round", candidates, "agents", 1]
        title = f"A round of {candidates:,} candidates, with options; the agents"
        row(title, ours, on_agents, target, mb=mb, repeats=repeats)
    title = "Blocking pairs, the unmatched and ranks of 900,000; their run"
    row(title, ["judging", "counting"], ["judging", "run"], most=1, repeats=1)
    row(
        "Popularity lists: 900,000 men; 90,000",
        ["popularity", 900_000],
        ["popularity", 90_000],
        most=13,
    )
    row("`tune` at 300 a side, with leavers; without", ["tuned", 0.1], ["tuned", 0], most=4)
    for policy in ("da", "ada"):
        plain, general = (["one_loop_or_another", policy, flag] for flag in (True, False))
        row(f"{policy.upper()} with no options; by the loop that takes them", plain, general, 1.2)
    compiled = {"size": 1000, "correlation": 0.9, "runs": 300}
    agents = {"size": 200, "correlation": 0.5, "pace": 0.9, "runs": 300, "engine": "agents"}
    for title, options, least in (("Compiled", compiled, 1.7), ("Agents'", agents, 1.6)):
        two, one = (["swept", options | {"jobs": jobs}] for jobs in (2, 1))
        row(
            f"{title} sweep of 300 markets, n = {options['size']:,}, two cores; one",
            two,
            one,
            least,
        )
    for part in ("draw", "solve"):
        title = f"Short lists, {part}: 1,000,000 men; 100,000"
        row(title, ["admissions", 10**6, part], ["admissions", 10**5, part], most=12)
    for merit, how in ((True, "merit order"), (False, "lottery")):
        title = f"City from files, one {how}: 100,000 students; 10,000"
        row(title, ["city", 100_000, merit], ["city", 10_000, merit], most=13, mb=1000)
    row("Distance, lists of 3: 8,000 a side; 800", ["distance", 8000], ["distance", 800], most=20)
    title = "Mallows, 2 women, lists of 1: 200,000 men; 20,000"
    row(title, ["mallows", 200_000], ["mallows", 20_000], most=20)
    title = "Resample a city with one lottery: 30,000 students; 3,000"
    row(title, ["resampled_city", 30_000], ["resampled_city", 3000], most=20, mb=400)
    for seats in (50, 1):
        title = f"School choice, least rank, schools of {seats}: 100,000 students; 10,000"
        row(title, ["least_rank", 100_000, seats], ["least_rank", 10_000, seats], repeats=1)
    row("School choice, efficient matchings: 9 students; 8", ["efficient", 9], ["efficient", 8])
    title = "Score table, 1,000 x 1,000; `read_csv` and `from_scores`"
    row(title, ["score_table", True], ["score_table", False], most=10)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--against", default=RELEASE, help=f"the earlier commit (default: {RELEASE})"
    )
    parser.add_argument("--only", default="", help="run only the rows with this in their title")
    options = parser.parse_args()
    if not all(map(find_spec, ("gale_shapley_algorithm", "algmatch", "matching"))):
        sys.exit('The peers are missing. With Python 3.12 or later: pip install -e ".[benchmark]"')
    print(f"Python {platform.python_version()}, NumPy {np.__version__}, {os.cpu_count()} cores")
    print(f"Processor: {processor()}; vector instructions: {' '.join(vector_instructions())}")
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(
            ["git", "archive", options.against, "market"], cwd=ROOT, stdout=subprocess.PIPE
        )
        if archive.returncode:
            sys.exit(f"There is no commit {options.against} in this clone.")
        subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
        bench = Bench(Path(folder), Path(folder) / "cache", options.only)
        first, later = (bench.alone(["first_call"])["seconds"] for _ in range(2))
        print(
            f"First call: {first:.1f} s compiling, {later:.1f} s cached. Earlier: {options.against}"
        )
        earlier = bench.alone(["first_call"], earlier=True)["seconds"]
        with_options = bench.alone(["first_call_with_options"])["seconds"]
        print(f"Earlier, it took {earlier:.1f} s. The first with options: {with_options:.1f} s")
        measure(bench)


if __name__ == "__main__":
    main()
