"""Measure the speed and memory targets beside peer libraries: python benchmarks/run.py

Each measurement has a process to itself, so peak memory is its own. Times are the best of a few
repeats, after a warm-up. It needs the `benchmark` extra, Python 3.12+, and Linux or macOS.
"""

import multiprocessing
import os
import platform
import resource
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

import market as mk

N, C, SEED = 4096, 0.9, 1


def best(work: Callable[[], Any], repeats: int = 5) -> tuple[float, Any]:
    """Return the shortest time, and the last value."""
    times = []
    for _ in range(repeats):
        value = None  # or two would be in memory at once
        start = time.perf_counter()
        value = work()
        times.append(time.perf_counter() - start)
    return min(times), value


def peak_mb() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def alone(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def in_turns(function: Callable[..., Any], *calls: tuple[Any, ...]) -> list[Any]:
    """Alternate the calls three times, so that a slow spell hits all. Keep each value's least."""
    turns = [[alone(function, *arguments) for arguments in calls] for _ in range(3)]
    return list(np.min(turns, axis=0).tolist())


def warm_up() -> None:
    mk.simulate(mk.random_market(800, seed=SEED), "ada", engine="compiled")


def first_call() -> float:
    return best(warm_up, 1)[0]


def ours(n: int, policy: str, engine: str, repeats: int) -> tuple[float, list[int], float]:
    market = mk.random_market(n, correlation=C, seed=SEED)
    mk.simulate(mk.example(), policy, engine=engine)
    seconds, result = best(lambda: mk.simulate(market, policy, engine=engine), repeats)
    return seconds, result.column("women").tolist(), peak_mb()


def peer(name: str, n: int) -> tuple[float, list[int]]:
    """Time a peer from lists in its own form to pairs. Return each man's partner."""
    sides = mk.random_market(n, correlation=C, seed=SEED).sides()
    orders = [side.entries.reshape(n, n) for side in sides]
    if name == "gale_shapley_algorithm":
        from gale_shapley_algorithm.numeric import men_optimal_gs

        ranks = [(np.argsort(order, axis=1) + 1).astype(np.int16) for order in orders]
        seconds, partners = best(lambda: men_optimal_gs(*ranks), 2)
        return seconds, partners.tolist()
    men, women = (dict(enumerate((order + 1).tolist(), 1)) for order in orders)
    if name == "algmatch":
        from algmatch import StableMarriageProblem

        lists = {"men": men, "women": women}
        seconds, found = best(
            lambda: StableMarriageProblem(dictionary=lists).get_stable_matching(), 3
        )
        return seconds, [int(found["man_sided"][f"m{man}"][1:]) - 1 for man in men]
    from matching.games import StableMarriage

    # It copies its linked players recursively, which needs a deep stack at this size.
    sys.setrecursionlimit(1_000_000)
    threading.stack_size(512 * 2**20)
    with ThreadPoolExecutor(1) as pool:
        solve = lambda: StableMarriage.create_from_dictionaries(men, women).solve()  # noqa: E731
        seconds, found = pool.submit(best, solve, 3).result()
    partners = {man.name: woman.name - 1 for man, woman in found.items()}
    return seconds, [partners[man] for man in men]


def draw_and_solve() -> tuple[float, float]:
    def work() -> None:
        mk.compare(mk.random_market(N, correlation=C, seed=SEED), engine="compiled")

    warm_up()
    return best(work)[0], peak_mb()


def plain_draw() -> float:
    def work() -> None:
        rng = np.random.default_rng(SEED)
        for _side in ("men", "women"):
            p = rng.permutation(N)
            np.argsort((1 - C) * rng.uniform(0, N - 1, (N, N)) + C * p, axis=1)

    return best(work, 3)[0]


def swept(jobs: int, runs: int) -> tuple[float, float]:
    def work() -> None:
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder) / "rows.csv"
            mk.sweep(1000, correlation=C, runs=runs, seed=SEED, jobs=jobs, out=out, progress=False)

    mk.sweep(1000, runs=1, progress=False)
    return best(work, 1)[0], peak_mb()


def swept_on_agents(jobs: int) -> float:
    options: dict[str, Any] = {"correlation": 0.5, "pace": 0.9, "seed": SEED, "progress": False}
    mk.sweep(10, runs=1, **options)
    return best(lambda: mk.sweep(200, runs=300, jobs=jobs, **options), 1)[0]


def admissions(scale: int) -> tuple[float, float, float, float]:
    """Return the time to draw and to solve, the peak memory, and that before drawing."""

    def draw(men: int) -> mk.Market:
        return mk.random_market(men, 1000, list_length=12, capacity=men // 1000, seed=SEED)

    for men in (1000, 40_000):  # either side of the switch to wider integers
        mk.compare(draw(men), engine="compiled")
    before = peak_mb()
    drawing, market = best(lambda: draw(100_000 * scale), 1)
    return drawing, best(lambda: mk.compare(market, engine="compiled"))[0], peak_mb(), before


def report(work: str, measured: str, target: str, met: bool) -> None:
    print(f"| {work} | {measured} | {target} | {'met' if met else 'MISSED'} |", flush=True)


def race(work: str, mine: Any, name: str, theirs: Any, target: int) -> None:
    if mine[1] != theirs[1]:
        sys.exit(f"{work}: {name} returned different pairs.")
    ratio = theirs[0] / mine[0]
    measured = f"{mine[0]:.3g} s; `{name}` {theirs[0]:.3g} s: {ratio:,.1f}x"
    report(work, measured, f"{target}x", ratio >= target)


def main() -> None:
    if not all(map(find_spec, ("gale_shapley_algorithm", "algmatch", "matching"))):
        sys.exit('The peers are missing. With Python 3.12 or later: pip install -e ".[benchmark]"')
    print(f"Python {platform.python_version()}, {os.cpu_count()} cores, seed {SEED}")
    with tempfile.TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache
        print(f"First call: {alone(first_call):.1f} s compiling; {alone(first_call):.1f} s cached")
        print("\n| Work | Measured | Target | |\n| --- | --- | --- | --- |")
        measure()


def measure() -> None:
    numeric = alone(peer, "gale_shapley_algorithm", N)
    compiled = alone(ours, N, "da", "compiled", 5)
    race("DA, n = 4,096, compiled", compiled, "gale-shapley-algorithm", numeric, 50)
    small = alone(ours, 256, "da", "compiled", 50)
    for name in ("matching", "algmatch"):
        race("DA, n = 256, compiled", small, name, alone(peer, name, 256), 300)

    (seconds, memory), plain = alone(draw_and_solve), alone(plain_draw)
    measured = f"{seconds:.2f} s; `np.argsort` draw {plain:.2f} s: {seconds / plain:.2f}"
    report("Draw, DA and ADA, n = 4,096", measured, "under 0.5", seconds < plain / 2)
    report("Its peak memory", f"{memory:,.0f} MB", "under 600 MB", memory < 600)

    agents = alone(ours, N, "ada", "agents", 3)
    race("ADA on the agents, full log", agents, "gale-shapley-algorithm", numeric, 2)
    report("Its peak memory", f"{agents[2]:,.0f} MB", "under 1 GB", agents[2] < 1000)

    (one, _), (two, few) = in_turns(swept, (1, 200), (2, 200))
    measured = f"one core {one:.2f} s; two {two:.2f} s: {one / two:.2f}x"
    report("Sweep of 200 markets, n = 1,000", measured, "1.7x", one / two >= 1.7)
    many = alone(swept, 2, 2000)[1]
    measured = f"{few:,.0f} MB; {many:,.0f} MB for 2,000 markets"
    report("Its peak memory", measured, "flat (within 10%)", many < 1.1 * few)

    one, two = in_turns(swept_on_agents, (1,), (2,))
    measured = f"one core {one:.1f} s; two {two:.1f} s: {one / two:.2f}x"
    report("Sweep of 300 markets on the agents, n = 200", measured, "1.6x", one / two >= 1.6)

    (draw1, solve1, peak1, base1), (draw2, solve2, peak2, _) = in_turns(admissions, (1,), (10,))
    for work, first, second in (("solve DA and ADA", solve1, solve2), ("draw", draw1, draw2)):
        measured = f"{first:.3f} s; {second:.2f} s: {second / first:.1f}x"
        report(
            f"100,000 men, then 1,000,000: {work}",
            measured,
            "about 10x (under 13x)",
            second < 13 * first,
        )
    measured = f"{peak1:,.0f} MB; {peak2:,.0f} MB ({base1:,.0f} MB after the warm-up)"
    met = peak1 < 1000 and peak2 < 13 * peak1
    report("Their peak memory", measured, "first under 1 GB; under 13x", met)


if __name__ == "__main__":
    main()
