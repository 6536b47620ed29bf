"""Sending a plan to another process, with a solved job on which to test that process."""

from functools import lru_cache

import cloudpickle

from market.errors import MarketError, plain
from market.progress import progress_bar
from market.sweeps.cells import Row
from market.sweeps.plan import Job, Plan
from market.sweeps.solving import find_mismatch, rows_of
from market.sweeps.workers import Batch, work


def pack(plan: Plan, test_job: Job, test_rows: list[Row]) -> bytes:
    """Return a plan for other processes. Cloudpickle also takes lambdas and notebooks' classes."""
    try:
        return bytes(cloudpickle.dumps((plan, test_job, test_rows)))
    except Exception as error:
        raise MarketError(
            f"Your functions cannot be sent to other processes ({plain(error)}). Keep open files "
            "and the like out of them, or use one core, with jobs=1."
        ) from error


@progress_bar("Working", show=False)  # only the process that runs the sweep reports
def work_packed(packed: bytes, jobs: list[Job]) -> Batch:
    """Do some jobs of a packed plan. This is what another process is asked to run."""
    try:
        return work(_unpack(packed), jobs)
    except MarketError as error:
        return Batch(rows=[], seconds=0, error=error)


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
