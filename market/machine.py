"""What this machine lacks, if anything. Some have no build of numba, and browsers no threads."""

import threading
from functools import cache

from market.progress import say_once


@cache
def has_numba() -> bool:
    """Whether compiled code can run. Finding out loads numba, which is slow."""
    try:
        import numba  # noqa: F401
    except (ImportError, OSError) as error:  # the second, if its compiler's library will not load
        say_once(f"Note: numba cannot be loaded ({error}), so large markets take longer.")
        return False
    return True


def has_threads() -> bool:
    """Whether a thread can be started."""
    try:
        threading.Thread().start()
    except RuntimeError:
        return False
    return True
