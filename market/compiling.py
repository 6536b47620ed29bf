"""Compiling with numba: with a cache wherever one can be written, and never in silence."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit
from numba.core import event

from market.progress import say_once

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F) -> F:
    """Compile a function on first use. It releases the interpreter's lock."""
    # Numba files its cache under this name, and itself looks for edits only in the function's file.
    function.__qualname__ += "_" + _digest_of_source(Path(function.__code__.co_filename).parent)
    options: dict[str, Any] = {"nogil": True, "_nrt": True}  # or it inherits an `inlined` caller's
    try:
        return cast(F, njit(cache=True, **options)(function))
    except RuntimeError:  # numba found no folder to write to
        say_once(
            "Note: there is nowhere to save compiled code, so it is made afresh on every run. To "
            "keep it, set NUMBA_CACHE_DIR to a folder that you can write to."
        )
        return cast(F, njit(**options)(function))


@cache
def _digest_of_source(folder: Path) -> str:
    """Return a code for this file and a folder's, from which all that is inlined must come."""
    digest = hashlib.sha256()
    for path in [Path(__file__), *sorted(folder.glob("*.py"))]:
        digest.update(path.read_bytes())
    return digest.hexdigest()[:8]  # short, since Windows limits the length of a path


def inlined(function: F) -> F:
    """Compile a step as part of each function that calls it. The step must not create arrays.

    Without `_nrt=False`, numba counts references to each array on each call, which is slow. Python
    cannot call the step, which saves much of the time of compiling.
    """
    options: dict[str, Any] = {"_nrt": False, "forceinline": True}
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, njit(**options)(function))


class _Announcer(event.Listener):
    """Numba raises this event only when it compiles, not when it loads from the cache."""

    def on_start(self, start: event.Event) -> None:
        if start.data["dispatcher"].py_func.__module__.startswith("market."):
            say_once("Compiling the fast engine for this machine. This takes up to half a minute.")

    def on_end(self, end: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())


# As in Python, `array[i]` first checks whether i is negative, and so counts from the end.
# `array[unsigned(i)]` does not. Without it, the kernel's busiest loops take up to a third longer.
# Never use it for a variable that is also given signed values, as `i += 1` does: numba would make
# that variable a float.
unsigned = cast(Callable[[int], int], np.uint64)  # to the type checker, it is still an int
