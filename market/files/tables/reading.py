"""What was read from one table, with everything that was wrong, and the lists that it gives."""

from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from market.errors import MarketError, counted, quoted, suggest
from market.files.grids.cells import is_whole
from market.files.tables.description import Description
from market.files.tables.roster import Roster
from market.problem.limits import check_size
from market.problem.side import Array, index_type, offsets_of
from market.problem.ties import WeakLists
from market.progress import Report

_MOST_SHOWN = 200  # problems in one message
_MOST_SKIPPED_SHOWN = 10


@dataclass(frozen=True)
class Problem:
    """A fault in a file. With `among`, `text` is a name that is not in that roster."""

    where: str
    text: str
    among: Roster | None = None
    side: str = ""  # what the people in `among` are called

    @property
    def hint(self) -> str:
        """The nearest name, as a question; "" if there is none."""
        if self.among is None or is_whole(self.text):  # any number is near to some other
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


def settle(problems: list[Problem], skip_unknown: bool, report: Report, advice: str = "") -> None:
    """Raise all the problems at once, or only warn of unknown names if told to skip them."""
    fatal = problems
    if skip_unknown:
        fatal = [problem for problem in problems if problem.among is None]
    if not fatal:
        for line in _problem_lines(problems, _MOST_SKIPPED_SHOWN):
            report(f"Warning: skipped {line}")
        return

    lines = []
    if len(fatal) > 1:
        lines.append(f"The files have {counted(len(fatal), 'problem')}:")
    lines += _problem_lines(fatal, _MOST_SHOWN)
    raise MarketError("\n  ".join([*lines, advice]).rstrip())


def _problem_lines(problems: list[Problem], most: int) -> list[str]:
    """Return a line for each different problem, at its first place and with its count."""
    alike: dict[tuple[str, str], list[Problem]] = {}
    for problem in problems:
        alike.setdefault((problem.text, problem.side), []).append(problem)
    lines = []
    for first, *others in islice(alike.values(), most):
        lines.append(f"{first} ({len(others) + 1:,} times)" if others else str(first))
    if len(alike) > most:
        lines.append(f"... and {len(alike) - most:,} more.")
    return lines


def sorted_lists(
    reading: Reading, people: Roster, others: Roster, side: str, floor: float, unlisted_last: bool
) -> WeakLists:
    """Return a side's lists, best first. Numbers at or below `floor` are unacceptable."""
    shared = reading.description.layout == "merit"
    list_count = 1 if shared else len(people)
    most_entries = list_count * len(others) if unlisted_last else len(reading.who)
    check_size(side, len(people), most_entries)

    # Entry i puts `whom[i]` on the list of `who[i]`. A lower `ranks[i]` is a better place.
    acceptable = reading.values > floor
    who = reading.who[acceptable]
    whom = reading.whom[acceptable]
    ranks = reading.values[acceptable]
    if reading.description.kind == "scores":
        ranks = -ranks
    if unlisted_last:
        who_omits, whom_omitted = _unlisted(reading, list_count, len(others))
        who = np.concatenate([who, who_omits])
        whom = np.concatenate([whom, whom_omitted])
        ranks = np.concatenate([ranks, np.full(len(who_omits), np.inf)])

    order = _sorting_order(who, ranks, list_count, len(others))
    who = who[order]
    whom = whom[order]
    ranks = ranks[order]
    tied = np.zeros(len(order), bool)  # whether each entry is tied with the one before
    tied[1:] = (who[1:] == who[:-1]) & (ranks[1:] == ranks[:-1])
    list_lengths = np.bincount(who, minlength=list_count)
    return WeakLists(
        names=tuple(people.names.values()),
        offsets=offsets_of(list_lengths),
        entries=whom.astype(index_type(len(others))),
        tied=tied,
        shared=shared,
    )


def indifferent_lists(people: Roster, others: Roster, side: str) -> WeakLists:
    """Return the lists of a side with no preferences: one for all, with everybody opposite tied."""
    check_size(side, len(people), len(others))
    everybody = np.arange(len(others), dtype=index_type(len(others)))
    return WeakLists(
        names=tuple(people.names.values()),
        offsets=offsets_of([len(others)]),
        entries=everybody,
        tied=everybody > 0,  # each but the first is tied with the one before
        shared=True,
    )


def _unlisted(reading: Reading, list_count: int, other_count: int) -> tuple[Array, ...]:
    """Return who leaves out whom, as two arrays. A list that says where it ends stays as it is."""
    is_unlisted = np.ones((list_count, other_count), bool)
    is_unlisted[reading.who, reading.whom] = False
    is_unlisted[reading.ended_lists] = False
    return np.nonzero(is_unlisted)


def _sorting_order(who: Array, ranks: Array, list_count: int, other_count: int) -> Array:
    """Return the indices that sort by person, then by rank, keeping ties in the file's order."""
    is_full_table = len(who) == list_count * other_count and (who[1:] >= who[:-1]).all()
    if not is_full_table:
        return np.lexsort((ranks, who))
    # It is quicker to sort each person's row by itself.
    within_rows = np.argsort(ranks.reshape(list_count, other_count), axis=1, kind="stable")
    row_starts = other_count * np.arange(list_count)
    return (within_rows + row_starts[:, np.newaxis]).ravel()
