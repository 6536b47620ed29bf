"""Doing a sweep's jobs: here, on threads, in other processes or on a cluster.

`dispatch` chooses where, hands the jobs out in batches, and takes the rows back in order.
"""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import lru_cache
from itertools import groupby, islice
from types import FrameType
from typing import TYPE_CHECKING, NamedTuple

import cloudpickle

from market.errors import MarketError, check_whole, plain
from market.machine import has_threads
from market.progress import progress_bar, to_stderr
from market.sweeps.columns import Row
from market.sweeps.plan import Job, Plan
from market.sweeps.solving import find_mismatch, rows_of

if TYPE_CHECKING:
    from distributed import Client


_BATCH_SECONDS = 0.1  # long enough that handing a batch over costs little
_LARGEST_BATCH = 200  # jobs
_BATCHES_PER_WORKER = 4  # handed out ahead, so that no worker waits
_SECONDS_ALONE = 2  # about what processes take to start, so a short sweep does without them
_SECONDS_TO_WAIT = 20


class BatchOfRows(NamedTuple):
    """The rows of some jobs, up to the first that failed."""

    rows: list[Row]
    seconds: float
    error: MarketError | None = None


Solved = Generator[tuple[list[Job], BatchOfRows], None, None]  # each batch's jobs, with their rows


class Workers(NamedTuple):
    """Threads, processes or a cluster, as the code that hands out jobs sees them."""

    submit: Callable[[list[Job]], Future[BatchOfRows]]  # starts a batch, and does not wait for it
    headcount: Callable[[], int]  # how many workers there are just now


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
        with _threads(plan, cores) as workers:
            yield from _hand_out(todo, workers)
    elif cores == 1:
        yield from _alone(plan, todo)
    elif cores_asked_for is None:  # nobody asked for processes, so see first if they are needed
        yield from _in_processes(plan, todo, cores, seconds_alone=_SECONDS_ALONE)
    else:
        yield from _in_processes(plan, todo, cores, seconds_alone=0)


def count_cores(asked_for: int | None) -> int:
    """Return how many cores to use: by default, all that this process is allowed."""
    if asked_for is not None:
        return check_whole(asked_for, "The number of jobs", least=1)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _work(plan: Plan, jobs: list[Job]) -> BatchOfRows:
    """Do some jobs in this process."""
    rows: list[Row] = []
    start = time.perf_counter()
    try:
        for job in jobs:
            rows += rows_of(plan, job)
    except MarketError as error:
        return BatchOfRows(rows, seconds=0, error=error)
    return BatchOfRows(rows, seconds=time.perf_counter() - start)


def _alone(plan: Plan, todo: Iterator[Job]) -> Solved:
    """Do the jobs one by one, in this process."""
    for job in todo:
        yield [job], _work(plan, [job])


def _on_cluster(plan: Plan, todo: Iterator[Job], client: Client) -> Solved:
    """Do the first job here, so that workers can be tested on it, and hand out the rest."""
    job = next(todo, None)
    if job is None:
        return
    batch = _work(plan, [job])
    yield [job], batch

    packed = _pack(plan, job, batch.rows)
    yield from _hand_out(todo, _cluster_workers(packed, client))


def _in_processes(plan: Plan, todo: Iterator[Job], cores: int, seconds_alone: float) -> Solved:
    """Work alone for a while, and then start processes, which are tested on the last job done."""
    time_for_help = time.monotonic() + seconds_alone
    while True:
        job = next(todo, None)
        if job is None:
            return
        batch = _work(plan, [job])
        yield [job], batch
        if time.monotonic() >= time_for_help:
            break

    try:
        packed = _pack(plan, job, batch.rows)
    except MarketError as error:
        to_stderr(f"Warning: {error} Going on with one core.")
        yield from _alone(plan, todo)
        return
    with _processes(packed, cores) as workers:
        yield from _hand_out(todo, workers)


# Handing out batches


def _hand_out(todo: Iterator[Job], workers: Workers) -> Solved:
    """Keep a few batches under way for each worker, sized by how long their setting has taken."""
    batch_sizes: dict[int, int] = {}  # by setting; `_batches` sees each change that is made below
    batches = _batches(todo, batch_sizes)
    under_way: deque[tuple[list[Job], Future[BatchOfRows]]] = deque()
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


# Threads and processes. Ctrl-C and kills must leave no process behind.


@contextmanager
def _threads(plan: Plan, count: int) -> Iterator[Workers]:
    """Yield threads, which suit compiled code since it releases the interpreter's lock."""
    pool = ThreadPoolExecutor(count)

    def submit(jobs: list[Job]) -> Future[BatchOfRows]:
        return pool.submit(_work, plan, jobs)

    try:
        yield Workers(submit, lambda: count)
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _processes(packed: bytes, count: int) -> Iterator[Workers]:
    """Yield processes. Loky's need no `__main__` guard in the user's script."""
    from loky import BrokenProcessPool, ProcessPoolExecutor

    pool = ProcessPoolExecutor(count, initializer=_set_up_worker, initargs=(os.getpid(),))

    def submit(jobs: list[Job]) -> Future[BatchOfRows]:
        with _ctrl_c_held_back():  # this may start workers
            return pool.submit(_work_packed, packed, jobs)

    try:
        yield Workers(submit, lambda: count)
    except BrokenProcessPool:
        raise MarketError("A worker died, perhaps for lack of memory. Try fewer jobs.") from None
    finally:
        pool.shutdown(kill_workers=True)  # cancel no future first: loky would fail on it here


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """Put Ctrl-C off until the block ends. A process started in it never sees one."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    if sys.platform == "win32" or not on_main_thread:
        yield
        return

    from multiprocessing import resource_tracker  # a Python with no processes lacks it

    pressed = False

    def note_press(_signal: int, _frame: FrameType | None) -> None:
        nonlocal pressed
        pressed = True

    resource_tracker.ensure_running()  # or loky would start it, which unblocks the signal
    old_handler = signal.signal(signal.SIGINT, note_press)
    if old_handler is None:  # it was set outside Python, and cannot be put back
        old_handler = signal.default_int_handler
    old_mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})  # children inherit this
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, old_mask)
        signal.signal(signal.SIGINT, old_handler)
    if pressed:
        signal.raise_signal(signal.SIGINT)


def _set_up_worker(parent_id: int) -> None:
    """Leave Ctrl-C to the parent, and exit if it is killed, or has been already."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":  # there a launcher stands between, and parents never change
        threading.Thread(target=_exit_with_parent, args=(parent_id,), daemon=True).start()


def _exit_with_parent(parent_id: int) -> None:
    while os.getppid() == parent_id:  # an orphan is given another parent
        time.sleep(1)
    os._exit(1)


# A Dask cluster. Dask is optional, so it is imported only here.


@contextmanager
def connect(address: str) -> Iterator[Client]:
    """Yield the client of a Dask cluster whose workers have this package."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise MarketError(
            'A cluster needs Dask. In the project\'s folder, run: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=_SECONDS_TO_WAIT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise MarketError(f"Cannot reach a Dask scheduler at {plain(address)}: {error}") from None

    with client:
        _check_workers(client, address)
        try:
            yield client
        except (CancelledError, KilledWorker) as error:
            raise MarketError(
                f"The cluster gave up ({error!r}). Run the same command to resume."
            ) from None


def _check_workers(client: Client, address: str) -> None:
    """Refuse a cluster with no workers, or with one that cannot import this package."""
    try:
        client.wait_for_workers(1, timeout=_SECONDS_TO_WAIT)
        client.run(count_cores, None)  # any function of ours would do: loading it is the test
    except (TimeoutError, ImportError, AttributeError) as error:
        raise MarketError(
            f"The cluster at {plain(address)} needs workers with this release: {error}"
        ) from None


def _cluster_workers(packed: bytes, client: Client) -> Workers:
    """Return a cluster's workers, counted afresh each second so that newcomers get work."""
    executor = client.get_executor(pure=False)

    def submit(jobs: list[Job]) -> Future[BatchOfRows]:
        return executor.submit(_work_packed, packed, jobs)

    @lru_cache(maxsize=1)  # so the scheduler is asked only when the second has changed
    def headcount_at(_second: int) -> int:
        threads_by_worker = client.nthreads()
        return max(1, sum(threads_by_worker.values()))

    def headcount() -> int:
        return headcount_at(int(time.monotonic()))

    return Workers(submit, headcount)


# Sending a plan to another process, with a solved job on which to test that process


def _pack(plan: Plan, test_job: Job, test_rows: list[Row]) -> bytes:
    """Return a plan for other processes. Cloudpickle also takes lambdas and notebooks' classes."""
    try:
        return bytes(cloudpickle.dumps((plan, test_job, test_rows)))
    except Exception as error:
        raise MarketError(
            f"Your functions cannot be sent to other processes ({plain(error)}). Keep open files "
            "and the like out of them, or use one core, with jobs=1."
        ) from error


@progress_bar("Working", show=False)  # only the process that runs the sweep reports
def _work_packed(packed: bytes, jobs: list[Job]) -> BatchOfRows:
    """Do some jobs of a packed plan. This is what another process is asked to run."""
    try:
        return _work(_unpack(packed), jobs)
    except MarketError as error:
        return BatchOfRows(rows=[], seconds=0, error=error)


@lru_cache(maxsize=1)
def _unpack(packed: bytes) -> Plan:
    """Load a plan once in each worker, however late it joins, and test the worker on it."""
    try:
        plan, test_job, test_rows = cloudpickle.loads(packed)
    except Exception as error:
        raise MarketError(
            f"A worker cannot load the sweep ({plain(error)}). It needs the same Python, the same "
            "release, and any module of yours."
        ) from None
    fault = find_mismatch(test_rows, rows_of(plan, test_job))
    if fault:
        raise MarketError(
            f"A worker disagrees with this process: {fault}. Either it has another release or "
            "NumPy, or one of your functions draws random numbers that do not follow the seed."
        )
    return plan
