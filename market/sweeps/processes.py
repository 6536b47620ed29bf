"""Workers that are other processes on this machine. Ctrl-C and kills must leave none behind."""

import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from types import FrameType

from market.errors import MarketError
from market.sweeps.packing import work_packed
from market.sweeps.plan import Job
from market.sweeps.workers import Batch, Workers


@contextmanager
def processes(packed: bytes, count: int) -> Iterator[Workers]:
    """Yield processes. Loky's need no `__main__` guard in the user's script."""
    from loky import BrokenProcessPool, ProcessPoolExecutor

    pool = ProcessPoolExecutor(count, initializer=_set_up_worker, initargs=(os.getpid(),))

    def submit(jobs: list[Job]) -> Future[Batch]:
        with _ctrl_c_held_back():  # this may start workers
            return pool.submit(work_packed, packed, jobs)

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
