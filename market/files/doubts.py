"""What is unsure about a reading, the options that would settle it, and how it is said."""

import re
import shlex
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from market.errors import MarketError, joined, plain

Option = tuple[str, str]  # a flag and its value

_WARNING = "Warning: "
# A text as `quoted` gives it, which may be cut short. The apostrophe of "men's" opens none.
_QUOTE = re.compile(r"""(?<!\w)(['"])(?:.{0,80}?\1(?!\w)|.{76}\.{3})""")
_LINE = re.compile(r"\b(?:row|line) \d+")
_PLACE_OR_VALUE = re.compile(rf"{_LINE.pattern}|\bcolumn (?:\d+ \([A-Z]+\)|[A-Z]+)|=\S+")


def as_typed(options: Iterable[Option]) -> str:
    """Return options as they stand in a command."""
    return plain(" ".join(f"{flag} {shlex.quote(value)}" for flag, value in options))


@dataclass(frozen=True)
class Offer:
    """One answer to a doubt. It is shown as: If they are ranks, add --men-layout ranks"""

    condition: str
    options: Sequence[Option]

    def __str__(self) -> str:
        return f"{plain(self.condition)}, add {as_typed(self.options)}"


@dataclass(frozen=True)
class Doubt:
    """Something in a file that could be meant in more than one way."""

    side: str  # whose lists depend on the answer
    where: str  # a file, or a cell of it
    text: str
    offers: Sequence[Offer] = ()
    stops: bool = False  # for a check that may either warn or refuse: whether it refuses

    def warning(self) -> str:
        """Return the doubt in one line, for a reading that still runs."""
        offers = [str(offer) for offer in self.offers]
        later_offers = [text[0].lower() + text[1:] for text in offers[1:]]
        # A space stands before each semicolon so that the options can be copied cleanly.
        advice = " ; ".join(offers[:1] + later_offers)
        return f"{_WARNING}{self.where}: {self.text} {advice}".rstrip()


Trial = Callable[[str, Offer], list[str]]  # a side's first lists, if an offer were taken


class Unclear(MarketError):
    """Doubts that stop the reading."""

    def __init__(self, doubts: Sequence[Doubt]) -> None:
        self.doubts = doubts
        super().__init__(explained(doubts))


def explained(doubts: Sequence[Doubt], trial: Trial | None = None) -> str:
    """Return a refusal. With a `trial`, it shows the lists that each offer would give."""
    lines = []
    for doubt in doubts:
        lines.append(f"{doubt.where}: {doubt.text}")
        for offer in doubt.offers:
            lines.append(f"  {offer}")
            if trial is not None:
                lines += [f"      {line}" for line in trial(doubt.side, offer)]
    return "\n  ".join(lines)


def is_warning(line: str) -> bool:
    """Whether a line that was reported is a warning."""
    return line.startswith(_WARNING)


def said_once(lines: Iterable[str]) -> list[str]:
    """Return each line once. Warnings that differ only in names and places become one."""
    alike: dict[str, list[str]] = {}
    for line in dict.fromkeys(lines):
        kind = _PLACE_OR_VALUE.sub("", _QUOTE.sub("", line)) if is_warning(line) else line
        alike.setdefault(kind, []).append(line)

    said = []
    for first, *others in alike.values():
        if others:
            said.append(f"{_WARNING}{len(others) + 1:,} like this: {first.removeprefix(_WARNING)}")
            said.append(f"  The others: {joined(map(_subject, others))}.")
        else:
            said.append(first)
    return said


def _subject(warning: str) -> str:
    """Return "'ann' in row 3", or whichever half a warning has."""
    found = [_QUOTE.search(warning), _LINE.search(warning)]
    return " in ".join(match[0] for match in found if match)
