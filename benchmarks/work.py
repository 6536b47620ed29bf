"""The pieces of work that are timed. `run.py` starts each in a process of its own.

Those that are timed on an earlier commit too use only what every release has.
"""

import json
import resource
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

import market as mk

N, C, SEED = 4096, 0.9, 1
Figures = dict[str, Any]


def best(work: Callable[[], Any], repeats: int = 5) -> tuple[float, Any]:
    """Return the shortest time, and the last value."""
    times = []
    for _ in range(repeats):
        value = None  # or two would be in memory at once
        start = time.perf_counter()
        value = work()
        times.append(time.perf_counter() - start)
    return min(times), value


def warm_up(men: int = 800) -> None:
    mk.compare(mk.random_market(men, min(men, 800), seed=SEED), engine="compiled")


def first_call() -> Figures:
    return {"seconds": best(warm_up, 1)[0]}


def first_call_with_options() -> Figures:
    return {"seconds": best(lambda: mk.simulate(mk.example(), engine="compiled", delay=1), 1)[0]}


def solve(n: int, policy: str, engine: str, repeats: int) -> Figures:
    """Time one run. Each has a new market, so that no table is left from the one before."""
    mk.simulate(mk.example(), policy, engine=engine)
    times = []
    for _ in range(repeats):
        market = result = None
        market = mk.random_market(n, correlation=C, seed=SEED)
        start = time.perf_counter()
        result = mk.simulate(market, policy, engine=engine)
        times.append(time.perf_counter() - start)
    return {"seconds": min(times), "answer": result and result.column("women").tolist()}


def per_proposal(n: int, policy: str, with_wages: bool, markets: int) -> Figures:
    """Time runs on the agents at a correlation of 0.5, and divide by their proposals or offers."""
    draw_one = mk.random_wage_market if with_wages else mk.random_market
    mk.simulate(draw_one(3, seed=SEED), policy)
    seconds = 0.0
    proposals = 0
    for seed in range(markets):
        market = draw_one(n, correlation=0.5, seed=seed)
        start = time.perf_counter()
        proposals += mk.simulate(market, policy).proposals
        seconds += time.perf_counter() - start
    return {"seconds": seconds / proposals}


def core(n: int) -> Figures:
    market = mk.random_wage_market(n, correlation=0.5, seed=SEED)
    return {"seconds": best(lambda: mk.core(market).lowest)[0]}


def assignment_alone(n: int) -> Figures:
    from scipy.optimize import linear_sum_assignment

    values = mk.random_wage_market(n, correlation=0.5, seed=SEED).values
    return {"seconds": best(lambda: linear_sum_assignment(values, maximize=True))[0]}


def peer(name: str, n: int) -> Figures:
    """Time a peer from lists in its own form to pairs."""
    sides = mk.random_market(n, correlation=C, seed=SEED).sides()
    orders = [side.entries.reshape(n, n) for side in sides]
    if name == "gale_shapley_algorithm":
        from gale_shapley_algorithm.numeric import men_optimal_gs

        ranks = [(np.argsort(order, axis=1) + 1).astype(np.int16) for order in orders]
        seconds, partners = best(lambda: men_optimal_gs(*ranks), 1)
        return {"seconds": seconds, "answer": partners.tolist()}
    men, women = (dict(enumerate((order + 1).tolist(), 1)) for order in orders)
    if name == "algmatch":
        from algmatch import StableMarriageProblem

        lists = {"men": men, "women": women}
        seconds, found = best(
            lambda: StableMarriageProblem(dictionary=lists).get_stable_matching(), 1
        )
        return {
            "seconds": seconds,
            "answer": [int(found["man_sided"][f"m{m}"][1:]) - 1 for m in men],
        }
    from matching.games import StableMarriage

    # It copies its linked players recursively, which needs a deep stack at this size.
    sys.setrecursionlimit(1_000_000)
    threading.stack_size(512 * 2**20)
    with ThreadPoolExecutor(1) as pool:
        seconds, found = pool.submit(
            best, lambda: StableMarriage.create_from_dictionaries(men, women).solve(), 1
        ).result()
    partners = {man.name: woman.name - 1 for man, woman in found.items()}
    return {"seconds": seconds, "answer": [partners[man] for man in men]}


def draw() -> Figures:
    warm_up()
    return {"seconds": best(lambda: mk.random_market(N, correlation=C, seed=SEED))[0]}


def random_numbers() -> Figures:
    rng, block = np.random.default_rng(SEED), np.empty(2**16)
    return {"seconds": best(lambda: [rng.random(out=block) for _ in range(2 * N * N >> 16)])[0]}


def draw_and_solve(n: int, c: float, repeats: int) -> Figures:
    warm_up()
    seconds, both = best(
        lambda: mk.compare(mk.random_market(n, correlation=c, seed=SEED), engine="compiled"),
        repeats,
    )
    return {"seconds": seconds, "answer": [run.counts for run in both.results.values()]}


def swept(options: dict[str, Any]) -> Figures:
    def work() -> Any:
        with tempfile.TemporaryDirectory() as folder:
            return mk.sweep(**options, seed=SEED, out=Path(folder) / "rows.csv", progress=False)

    brief: Figures = options | {"runs": 1}
    mk.sweep(**brief, progress=False)
    seconds, rows = best(work, 1)
    return {"seconds": seconds, "answer": int(rows["proposals"].sum())}


def admissions(men: int, part: str) -> Figures:
    def drawn(men: int) -> mk.Market:
        return mk.random_market(men, 1000, list_length=12, capacity=men // 1000, seed=SEED)

    mk.compare(drawn(40_000), engine="compiled")
    if part == "draw":
        return {"seconds": best(lambda: drawn(men), 2)[0]}
    markets = [drawn(men), drawn(men)]
    times = [best(lambda m=m: mk.compare(m, engine="compiled"), 1)[0] for m in markets * 2]  # type: ignore[misc]
    return {"seconds": min(times)}


def national_round(candidates: int, engine: str, repeats: int) -> Figures:
    """Time ADA with slow answers and dropouts. Each run has a new market, and no tables."""
    programmes, seats = (20_000, 36) if candidates > 100_000 else (candidates // 50, 40)
    shape: Figures = {"list_length": 10, "capacity": seats, "correlation": (0, 0.75), "seed": SEED}
    options: Figures = {"propose": "women", "delay": 2, "leave": (0.1, 0), "leave_by": 30}
    for few in (100, 40_000):  # each width of position is compiled apart
        small = mk.random_market(few, 10, list_length=1, seed=SEED)
        mk.simulate(small, "ada", engine=engine, **options)
    times = []
    for _ in range(repeats):
        market = result = None
        market = mk.random_market(candidates, programmes, **shape)
        start = time.perf_counter()
        result = mk.simulate(market, "ada", engine=engine, **options)
        times.append(time.perf_counter() - start)
    return {"seconds": min(times), "answer": result and result.counts}


def judging(part: str) -> Figures:
    """Time a national round's run, or the counting of its blocking pairs, unmatched and ranks."""
    national_round(20_000, "compiled", 1)
    shape: Figures = {"list_length": 10, "capacity": 36, "correlation": 0.75, "seed": SEED}
    market = mk.popularity_market(900_000, 20_000, **shape)
    options: Figures = {"propose": "women", "delay": 2, "leave": (0.1, 0), "leave_by": 30}
    seconds, run = best(lambda: mk.simulate(market, "ada", engine="compiled", **options), 1)
    if part == "counting":
        seconds, _ = best(
            lambda: (mk.count_blocking_pairs(market, run), run.unmatched, run.rank_sum), 1
        )
    return {"seconds": seconds}


def popularity(men: int) -> Figures:
    return {"seconds": best(lambda: mk.popularity_market(men, men // 45, list_length=10), 2)[0]}


def least_rank(students: int, seats: int) -> Figures:
    market = mk.popularity_market(
        students, students // seats, list_length=8, capacity=seats, seed=SEED
    )
    mk.assign(mk.example(), "least-rank")
    return {"seconds": best(lambda: mk.assign(market, "least-rank"), 1)[0]}


def efficient(students: int) -> Figures:
    """Time the worst case: with identical lists, every order gives another matching."""
    market = mk.random_market(students, correlation=1, seed=SEED)
    return {"seconds": best(lambda: mk.efficient_matchings(market), 1)[0]}


def tuned(share_leaving: float) -> Figures:
    options: Figures = {"correlation": 0.5, "leave": (share_leaving, 0), "progress": False}
    mk.tune(300, runs=2, trial_runs=1, **options)
    return {"seconds": best(lambda: mk.tune(300, seed=SEED, **options), 1)[0]}


def one_loop_or_another(policy: str, in_lockstep: bool) -> Figures:
    """Time a run with no options, or with one that changes nothing but the loop that plays it."""
    heed = 1 if in_lockstep else 0.99999  # which rounds to everybody
    mk.simulate(mk.example(), policy, engine="compiled", heed=heed)
    times = []
    for _ in range(2):
        market = mk.random_market(N, correlation=C, seed=SEED)
        start = time.perf_counter()
        result = mk.simulate(market, policy, engine="compiled", heed=heed)
        times.append(time.perf_counter() - start)
    return {"seconds": min(times), "answer": result.counts}


def distance(people: int) -> Figures:
    return {"seconds": best(lambda: mk.distance_market(people, list_length=3, seed=SEED))[0]}


def mallows(men: int) -> Figures:
    return {"seconds": best(lambda: mk.mallows_market(men, 2, list_length=1, seed=SEED))[0]}


@contextmanager
def city_files(students: int) -> Iterator[list[Path]]:
    """Yield files of choices, marks and seats: 8 choices, and 100 students a school."""
    market = mk.random_market(students, students // 100, list_length=8, correlation=0.01, seed=SEED)
    marks = np.random.default_rng(SEED).integers(1000, size=students)
    tables = {
        "students": ["student," + ",".join(f"choice {i}" for i in range(1, 9))]
        + [",".join([str(name), *map(str, row)]) for name, row in market.men.items()],
        "marks": ["student,mark", *map("{},{}".format, market.men, marks)],
        "seats": ["school,seats", *(f"{name},95" for name in market.women)],
    }
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder) / f"{name}.csv" for name in tables]
        for path, lines in zip(paths, tables.values(), strict=True):
            path.write_text("\n".join(lines))
        yield paths


def city(students: int, merit: bool) -> Figures:
    """Read and solve school choice from files, with one order for all schools."""
    with city_files(students) as (men, women, seats):

        def work() -> bool:
            read = mk.read_tables(men, women if merit else None, seats, report=lambda _: None)
            return mk.is_stable(read, mk.simulate(read, "ada", engine="compiled"))

        return {"seconds": best(work, 2)[0]}


def resampled_city(students: int) -> Figures:
    with city_files(students) as (men, _, seats):
        market = mk.read_tables(men, None, seats, report=lambda _: None)
    return {"seconds": best(lambda: mk.resample(market, SEED, ties="lottery"))[0]}


def score_table(ours: bool) -> Figures:
    import pandas as pd

    names = {"men": [f"s{i}" for i in range(1000)], "women": [f"p{i}" for i in range(1000)]}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "scores.csv"
        pd.DataFrame(np.random.default_rng(SEED).random((1000, 1000)), *names.values()).to_csv(path)

        def work() -> mk.Market:
            if ours:
                layouts: Figures = {"men_layout": "scores", "women_layout": "scores-by-column"}
                return mk.read_tables(path, path, **layouts, report=lambda _: None)
            scores = pd.read_csv(path, index_col=0).to_numpy()
            return mk.Market.from_scores(scores, scores.T, names=names)

        seconds, market = best(work, 2)
    return {"seconds": seconds, "answer": market.men["s0"]}


if __name__ == "__main__":
    name, *arguments = json.loads(sys.argv[1])
    figures = globals()[name](*arguments)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    print(json.dumps(figures | {"mb": peak / 1e6}))
