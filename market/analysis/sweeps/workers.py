"""Where a sweep's markets are solved: threads on this machine, or a Dask cluster."""

import os
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager

from market.analysis.sweeps.plan import Job, Plan, Row
from market.errors import MarketError, check_whole, plain

_BATCH_WORK = 2_000_000  # about 50 ms, so that handing a batch over costs little
_CLUSTER_WAIT = 20  # seconds


@contextmanager
def open_workers(jobs: int | None, scheduler: str | None) -> Iterator[tuple[Executor, int]]:
    """Yield an executor, and how many markets it solves at a time."""
    if scheduler is not None:
        if jobs is not None:
            raise MarketError("Give --jobs or --scheduler, not both: a cluster sets its own size.")
        with _cluster(scheduler) as workers:
            yield workers
        return
    threads = _cores() if jobs is None else check_whole(jobs, "The number of jobs", 1)
    with ThreadPoolExecutor(threads) as pool:  # the compiled code releases the GIL
        yield pool, threads


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise MarketError(
            'A cluster needs Dask. In the project\'s folder, run: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=_CLUSTER_WAIT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise MarketError(f"Cannot reach a Dask scheduler at {plain(address)}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CLUSTER_WAIT)
            client.run(_cores)  # unpickling it imports this package
        except (TimeoutError, ImportError) as error:
            raise MarketError(
                f"The cluster at {plain(address)} needs workers with this package: {error}"
            ) from None
        try:
            yield client.get_executor(pure=False), sum(client.nthreads().values())
        except (CancelledError, KilledWorker) as error:
            raise MarketError(
                f"The cluster gave up ({error!r}). Run the same command to resume."
            ) from None


def solve(
    plan: Plan, jobs: Iterable[Job], executor: Executor, width: int
) -> Generator[tuple[int, list[Row]], None, None]:
    """Yield each batch's work and rows, in the plan's order, with few batches in flight."""
    pending: deque[tuple[int, Future[list[Row]]]] = deque()
    try:
        for work, batch in _batches(jobs):
            pending.append((work, executor.submit(plan.rows, batch)))
            if len(pending) >= 4 * width:
                yield pending[0][0], pending.popleft()[1].result()
        while pending:
            yield pending[0][0], pending.popleft()[1].result()
    finally:
        for _, future in pending:
            future.cancel()


def _batches(jobs: Iterable[Job]) -> Iterator[tuple[int, list[Job]]]:
    work, batch = 0, []
    for job in jobs:
        batch.append(job)
        work += job.setting.work
        if work >= _BATCH_WORK:
            yield work, batch
            work, batch = 0, []
    if batch:
        yield work, batch
