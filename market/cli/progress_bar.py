"""Showing that a command is at work, until its results begin."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from typing import Any, TextIO

from market.progress import progress_bar


class _Watched:
    """A stream that calls a function before anything is written to it."""

    def __init__(self, stream: TextIO, before: Callable[[], None]) -> None:
        self._stream = stream
        self._before = before

    def write(self, text: str) -> int:
        self._before()
        return self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def progress_until_output() -> Iterator[None]:
    """Show a progress bar until something is printed, which the bar would garble."""
    with ExitStack() as bar:  # unlike a plain `with`, it can be closed early: at the first write
        watched = _Watched(sys.stdout, before=bar.close)
        # `watched` stays in place to the end: Python 3.11 crashes if it goes during a print.
        with redirect_stdout(watched):
            bar.enter_context(progress_bar("Working"))
            yield
