"""Running a sweep."""

from collections.abc import Iterable
from contextlib import closing, nullcontext

import pandas as pd

from market.analysis.sweeps.plan import Row, make_plan
from market.analysis.sweeps.store import open_store, read_sweep
from market.analysis.sweeps.workers import open_workers, solve
from market.errors import counted, plain
from market.problem.files.disk import FilePath, to_stderr
from market.progress import progress_bar
from market.simulation.policies import Policy


def sweep(
    size: int | Iterable[int],
    *,
    women: int | Iterable[int] | None = None,
    correlation: float | Iterable[float] = 0.0,
    list_length: int | Iterable[int | None] | None = None,
    capacity: int | Iterable[int] = 1,
    policies: str | Policy | Iterable[str | Policy] = ("da", "ada"),
    runs: int = 100,
    seed: int = 0,
    propose: str = "men",
    curves: bool = False,
    timed: bool = False,
    out: FilePath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Run every policy on the same `runs` markets at each point of a grid. Return a row for each.

    `size` is the number of men, and of women unless `women` is given. With `out`, rows are saved
    as they finish and the same call resumes. `curves` records when final pairs met, and `timed`
    how long each run took. `jobs` threads (default: all cores) or a Dask `scheduler` do the work.

    >>> sweep(10, correlation=1, runs=2)["proposals"].tolist()
    [55, 55, 55, 55]
    """
    grid = {
        "size": size,
        "women": women,
        "correlation": correlation,
        "list_length": list_length,
        "capacity": capacity,
        "policies": policies,
    }
    plan = make_plan(grid, runs, seed, propose, curves=bool(curves), timed=bool(timed))
    kept: list[Row] = []
    with (
        open_workers(jobs, scheduler) as (executor, width),
        nullcontext() if out is None else open_store(out, plan) as store,
    ):
        done = store.done if store else {}
        if progress and (saved := sum(map(len, done.values()))):
            to_stderr(f"Resuming: {plain(out)} already has {counted(saved, 'row')}.")
        total = sum(
            setting.work * (plan.runs - min(len(done.get((setting, p), ())) for p in plan.policies))
            for setting in plan.settings
        )
        with (
            progress_bar("Sweep", total, progress) as advance,
            closing(solve(plan, plan.jobs(done), executor, width)) as batches,
        ):
            for work, rows in batches:
                (store.append if store else kept.extend)(rows)
                advance(work)
    return pd.DataFrame(kept, columns=plan.columns) if out is None else read_sweep(out)
