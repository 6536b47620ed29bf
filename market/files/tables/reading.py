"""What was read from one table, with everything that was wrong along the way."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from market.errors import MarketError, counted, quoted, suggest
from market.files.grids.cells import is_numeric, is_whole
from market.files.tables.description import Description
from market.files.tables.roster import Roster
from market.problem.side import Array
from market.progress import Report

_MOST_SHOWN = 200  # problems in one message
_NAMES_SAMPLED = 100  # enough to tell whether a side is called by numbers


@dataclass(frozen=True)
class Problem:
    """A fault in a file. With `among`, `text` is a name that is not in that roster."""

    where: str
    text: str
    among: Roster | None = None
    side: str = ""  # what the people in `among` are called

    @property
    def is_stray_number(self) -> bool:
        """Whether it is a number, among people who are not called by numbers."""
        if not is_whole(self.text):
            return False
        if self.among is None:
            return True
        names = islice(self.among.names, _NAMES_SAMPLED)
        return not any(map(is_numeric, names))

    @property
    def hint(self) -> str:
        """The nearest name, as a question; "" if there is none."""
        if self.among is None or self.is_stray_number:
            return ""
        return suggest(self.text, self.among.names.values())

    def __str__(self) -> str:
        if self.among is None:
            return f"{self.where}: {self.text}"
        people = f"the {self.side}"
        if self.among.source:
            people += f" in {self.among.source}"
        return f"{self.where}: {quoted(self.text)} is not one of {people}.{self.hint}"


def _no_entries() -> Array:
    return np.empty(0, np.int64)


@dataclass
class Reading:
    """Entry i says that person `who[i]` gives `whom[i]` the rank or score `values[i]`.

    People go by their position on their side. A list's places count as ranks. A merit order is
    read as one person's.
    """

    description: Description
    who: Array = field(default_factory=_no_entries)
    whom: Array = field(default_factory=_no_entries)
    values: Array = field(default_factory=_no_entries)
    has_ranks_in_words: bool = False  # such as "2nd choice"
    first_negative: str = ""  # where the first negative number is; "" if there is none
    capacities: dict[str, int] = field(default_factory=dict)  # by each person's key
    problems: list[Problem] = field(default_factory=list)
    seat_problems: list[Problem] = field(default_factory=list)  # capacities that cannot be read
    warnings: list[str] = field(default_factory=list)
    repeats: list[int] = field(default_factory=list)  # rows that name somebody twice
    # The people whose lists stop at "none" or at their own name, so that nobody may be added.
    ended_lists: list[int] = field(default_factory=list)

    def fault(self, row: int, column: int, text: str) -> None:
        """Record something that stops the reading."""
        self.problems.append(Problem(self.description.grid.where(row, column), text))

    def unknown(self, row: int, column: int, name: str, among: Roster, side: str) -> None:
        """Record a name that the other side does not have."""
        self.problems.append(Problem(self.description.grid.where(row, column), name, among, side))

    def warn(self, row: int, column: int, text: str) -> None:
        """Record something that was settled by a rule."""
        self.warnings.append(f"{self.description.grid.where(row, column)}: {text}")


def settle(
    problems: list[Problem], skip_unknown: bool, report: Report, closing: Iterable[str] = ()
) -> None:
    """Raise all the problems at once, or only warn of unknown names if told to skip them.

    `closing` are lines to end the error with.
    """
    fatal = problems
    if skip_unknown:
        fatal = [problem for problem in problems if problem.among is None]
    if not fatal:
        for line in _listed(problems):
            report(f"Warning: skipped {line}")
        return

    lines = []
    if len(fatal) > 1:
        lines.append(f"The files have {counted(len(fatal), 'problem')}:")
    lines += _listed(fatal)
    lines += closing
    raise MarketError("\n  ".join(lines))


def _listed(problems: list[Problem]) -> list[str]:
    """Return a line for each problem, cut short if there are very many."""
    lines = [str(problem) for problem in problems[:_MOST_SHOWN]]
    if len(problems) > _MOST_SHOWN:
        lines.append(f"... and {len(problems) - _MOST_SHOWN:,} more.")
    return lines
