"""What people are told on standard error: notes, and the progress of any work that lasts.

Work only keeps count. A thread watches it, so that even one long call into NumPy shows signs of
life, and so that quick work costs nothing and prints nothing.
"""

import multiprocessing
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

_SECONDS_OF_SILENCE = 2
_SECONDS_BETWEEN_LINES = 10
_SECONDS_BETWEEN_LOOKS = 0.2
_SECONDS_IN = {"years": 31_557_600, "days": 86_400, "hours": 3_600, "minutes": 60}

Report = Callable[[str], None]  # takes each line that the user should be told


@dataclass(eq=False)
class _Task:
    """A piece of work under way."""

    title: str
    total: float | None  # how much work there is, if that is known
    unit: str  # what the work is counted in, such as "rounds", or ""
    show: bool  # False silences this task, and those within it
    done: float = 0
    started: float = field(default_factory=time.monotonic)

    def advance(self, work: float) -> None:
        self.done += work

    @property
    def has_lasted(self) -> bool:
        return time.monotonic() >= self.started + _SECONDS_OF_SILENCE

    def describe(self) -> str:
        """Return a line such as "Sweep: 25%, about 3 minutes left"."""
        seconds = time.monotonic() - self.started
        if self.unit:
            return f"{self.title}: {self.done:,} {self.unit} in {_duration(seconds)}"
        if not self.total or not self.done:
            return f"{self.title}: {_duration(seconds)} so far"
        share_done = self.done / self.total
        seconds_left = seconds / share_done - seconds
        return f"{self.title}: {share_done:.0%}, about {_duration(seconds_left)} left"


def _duration(seconds: float) -> str:
    """Return a time in the largest unit of which it has at least two."""
    for unit, unit_seconds in _SECONDS_IN.items():
        if seconds >= 2 * unit_seconds:
            return f"{seconds / unit_seconds:,.0f} {unit}"
    return f"{seconds:.0f} s"


class _Watcher:
    """Shows one task under way: as a bar in a terminal, and elsewhere as a line at times."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._tasks: list[_Task] = []  # the outermost first
        self._watching = False  # whether the thread is running
        self._quiet_until = 0.0
        self._bar: Progress | None = None

    def add(self, task: _Task) -> None:
        with self._lock:
            if not self._tasks:
                self._quiet_until = task.started + _SECONDS_OF_SILENCE
            self._tasks.append(task)
            if not self._watching:
                with suppress(RuntimeError):  # with no threads, as in a browser, nothing is shown
                    threading.Thread(target=self._watch, daemon=True).start()
                    self._watching = True

    def remove(self, task: _Task) -> None:
        with self._lock:
            if task in self._tasks:  # it is not, in a process that was forked meanwhile
                self._tasks.remove(task)
            if self._bar is not None and not self._tasks:
                self._bar.stop()
                self._bar = None

    def _watch(self) -> None:
        """Look at the tasks every so often, until there are none. This is the thread's work."""
        while True:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
            with self._lock:
                if not self._tasks:
                    self._watching = False
                    return
                if time.monotonic() >= self._quiet_until:
                    self._show()

    def _task_to_show(self) -> _Task | None:
        """Of the long tasks, return the outermost with a total or a unit, else the innermost."""
        for task in self._tasks:
            if not task.show:
                return None
            counts_its_work = task.total or task.unit
            if task.has_lasted and counts_its_work:
                return task
        for task in reversed(self._tasks):
            if task.has_lasted:
                return task
        return None

    def _show(self) -> None:
        task = self._task_to_show()
        is_worker = multiprocessing.parent_process() is not None
        if task is None or is_worker:  # workers would talk over each other
            return
        if self._bar is None:
            self._bar = _start_bar()
        if self._bar is None:  # there is no terminal
            print(task.describe(), file=sys.stderr, flush=True)
            self._quiet_until = time.monotonic() + _SECONDS_BETWEEN_LINES
            return
        line = self._bar.tasks[0]
        line.total = task.total  # None makes the bar pulse
        self._bar.update(line.id, completed=task.done, description=task.describe(), refresh=True)


class _Console(Console):
    """A console that never hides the cursor, which a killed process could not bring back."""

    def show_cursor(self, show: bool = True) -> bool:
        return False


def _start_bar() -> Progress | None:
    """Return a bar of one line on standard error, or None if that is not a terminal."""
    console = _Console(stderr=True)
    if not console.is_interactive or console.is_jupyter:
        return None
    bar = Progress(
        BarColumn(bar_width=20),
        TextColumn("{task.description}", markup=False),
        console=console,
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
    )
    bar.add_task("")
    bar.start()
    return bar


_watcher = _Watcher()


def _start_afresh() -> None:
    """Give a forked process a new watcher, since it inherits the lock but not the thread."""
    global _watcher
    _watcher = _Watcher()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_start_afresh)


@contextmanager
def progress_bar(
    title: str, total: float | None = None, show: bool = True, unit: str = ""
) -> Iterator[Callable[[float], None]]:
    """Show progress during a `with` block, or during a function that this decorates.

    In `with progress_bar("Sweep", total=40) as advance:`, call `advance(1)` after each of the 40.

    With no `total`, the work is counted in the `unit`, or only timed. Of tasks within tasks, the
    outermost with a total or a unit is shown, or else the innermost. `show=False` silences those
    within too.
    """
    task = _Task(title, total, unit, show)
    try:
        _watcher.add(task)
        yield task.advance
    finally:
        _watcher.remove(task)


@cache
def say_once(line: str) -> None:
    """Tell people something that would otherwise come up again and again."""
    print(line, file=sys.stderr, flush=True)


def to_stderr(line: str) -> None:
    """The default report."""
    print(line, file=sys.stderr)


def to_nobody(line: str) -> None:
    """A report that drops every line, as for a second look whose notes would repeat."""
