"""A progress bar on standard error."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress
from rich.text import Text

_SECONDS_BETWEEN_LINES = 10


@contextmanager
def progress_bar(title: str, total: float, show: bool = True) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes work just done. A log file gets a line now and then instead."""
    console = Console(stderr=True)
    live = console.is_terminal or console.is_jupyter
    bar = Progress(
        console=console, transient=True, redirect_stdout=False, speed_estimate_period=300
    )
    task = bar.add_task(title, total=total)
    last_line = time.monotonic()

    def advance(work: float) -> None:
        nonlocal last_line
        bar.advance(task, work)
        if show and not live and time.monotonic() - last_line > _SECONDS_BETWEEN_LINES:
            last_line, state = time.monotonic(), bar.tasks[0]
            left = f", about {state.time_remaining:,.0f} s left" if state.time_remaining else ""
            console.print(Text(f"{title}: {state.percentage:.0f}%{left}"))

    if show and live:
        with bar:
            yield advance
    else:
        yield advance
