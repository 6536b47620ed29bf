"""Handing a sweep's jobs to workers in batches, and taking the rows back in order."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import Future, wait
from itertools import groupby, islice
from typing import TYPE_CHECKING

from market.errors import MarketError
from market.machine import has_threads
from market.progress import to_stderr
from market.sweeps.cluster import cluster_workers
from market.sweeps.packing import pack
from market.sweeps.plan import Job, Plan
from market.sweeps.processes import processes
from market.sweeps.workers import Batch, Workers, count_cores, threads, work

if TYPE_CHECKING:
    from distributed import Client

_BATCH_SECONDS = 0.1  # long enough that handing a batch over costs little
_LARGEST_BATCH = 200  # jobs
_BATCHES_PER_WORKER = 4  # handed out ahead, so that no worker waits
_SECONDS_ALONE = 2  # about what processes take to start, so a short sweep does without them

Solved = Generator[tuple[list[Job], Batch], None, None]  # each batch's jobs, with their rows


def dispatch(
    plan: Plan, todo: Iterator[Job], cores_asked_for: int | None, client: Client | None
) -> Solved:
    """Yield each batch's jobs and rows, in the plan's order. `client` is a cluster's, if any."""
    cores = count_cores(cores_asked_for)
    if client is not None:
        yield from _on_cluster(plan, todo, client)
    elif not has_threads():  # processes need them too
        yield from _alone(plan, todo)
    elif plan.compiled:  # threads start at once, but only compiled code gains by them
        with threads(plan, cores) as workers:
            yield from _hand_out(todo, workers)
    elif cores == 1:
        yield from _alone(plan, todo)
    elif cores_asked_for is None:  # nobody asked for processes, so see first if they are needed
        yield from _in_processes(plan, todo, cores, seconds_alone=_SECONDS_ALONE)
    else:
        yield from _in_processes(plan, todo, cores, seconds_alone=0)


def _alone(plan: Plan, todo: Iterator[Job]) -> Solved:
    """Do the jobs one by one, in this process."""
    for job in todo:
        yield [job], work(plan, [job])


def _on_cluster(plan: Plan, todo: Iterator[Job], client: Client) -> Solved:
    """Do the first job here, so that workers can be tested on it, and hand out the rest."""
    job = next(todo, None)
    if job is None:
        return
    batch = work(plan, [job])
    yield [job], batch

    packed = pack(plan, job, batch.rows)
    yield from _hand_out(todo, cluster_workers(packed, client))


def _in_processes(plan: Plan, todo: Iterator[Job], cores: int, seconds_alone: float) -> Solved:
    """Work alone for a while, and then start processes, which are tested on the last job done."""
    time_for_help = time.monotonic() + seconds_alone
    while True:
        job = next(todo, None)
        if job is None:
            return
        batch = work(plan, [job])
        yield [job], batch
        if time.monotonic() >= time_for_help:
            break

    try:
        packed = pack(plan, job, batch.rows)
    except MarketError as error:
        to_stderr(f"Warning: {error} Going on with one core.")
        yield from _alone(plan, todo)
        return
    with processes(packed, cores) as workers:
        yield from _hand_out(todo, workers)


def _hand_out(todo: Iterator[Job], workers: Workers) -> Solved:
    """Keep a few batches under way for each worker, sized by how long their setting has taken."""
    batch_sizes: dict[int, int] = {}  # by setting; `_batches` sees each change that is made below
    batches = _batches(todo, batch_sizes)
    under_way: deque[tuple[list[Job], Future[Batch]]] = deque()
    while True:
        room = _BATCHES_PER_WORKER * workers.headcount() - len(under_way)
        for jobs in islice(batches, max(room, 0)):
            under_way.append((jobs, workers.submit(jobs)))
        if not under_way:
            return

        oldest_jobs, oldest = under_way[0]
        if not wait([oldest], timeout=1).done:
            continue  # more workers may have joined meanwhile
        under_way.popleft()
        batch = oldest.result()
        setting_index = oldest_jobs[0].setting_index
        batch_sizes[setting_index] = _next_batch_size(len(oldest_jobs), batch.seconds)
        yield oldest_jobs, batch


def _next_batch_size(jobs_done: int, seconds: float) -> int:
    """Return how many such jobs would take about `_BATCH_SECONDS`."""
    seconds = max(seconds, 1e-6)  # a batch that failed took 0
    size = int(_BATCH_SECONDS * jobs_done / seconds)
    return min(max(size, 1), _LARGEST_BATCH)


def _batches(todo: Iterator[Job], batch_sizes: dict[int, int]) -> Iterator[list[Job]]:
    """Cut the jobs into batches of one setting each. A setting not yet timed goes job by job."""
    for setting_index, jobs in groupby(todo, key=lambda job: job.setting_index):
        jobs_left = iter(jobs)  # each batch takes its jobs off the front
        while True:
            size = batch_sizes.get(setting_index, 1)
            batch = list(islice(jobs_left, size))
            if not batch:
                break
            yield batch
