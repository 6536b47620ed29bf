"""The one line in which a page gives a student's answers, and how it is found in any text.

    market-answer/1/ida-roe/sheet-3f9a12c4/1:m1-w2,m2-w1/2:2,4/3:/check-0a1b2c3d

After the format come the student, the sheet, each question's parts with ; between them, and the
CRC-32 of all before it. It has only characters that no editor or code page changes, so any other,
such as a line break, can be dropped.
"""

import hashlib
import json
import re
import zlib
from dataclasses import dataclass, field
from urllib.parse import unquote

from market.coursework.forms import Parts
from market.coursework.questions.base import Sheet
from market.problem.wage_market import WageMarket

_MARKER = "market-answer/"
_FORMAT = 1
_LONGEST_LINE = 20_000
_DASHES = re.compile(r"[\u2010-\u2015\u2212]")
_NEVER_IN_A_LINE = re.compile(r"[^a-z0-9/:;,.%-]+")
_AS_PASTED = re.compile(r"market.answer\W?/.*?(?:check\W*+\w++|$)", re.IGNORECASE | re.DOTALL)
_START = re.compile(r"(?P<format>\d{1,9})/(?P<student>[^/]*)")
_LINE = re.compile(
    r"(?P<checked>\d+/[^/]*/sheet-(?P<sheet>[0-9a-f]{8})/(?P<answers>.*?)/)check-(?P<crc>[0-9a-f]{8})"
)


@dataclass(frozen=True)
class AnswerLine:
    """What a line says. If it has a `fault`, even its `stem` may be wrong."""

    stem: str  # the student
    sheet: str = ""
    parts: dict[int, Parts] = field(default_factory=dict)  # of each question that was answered
    fault: str = ""


def line_start(stem: str, sheet: Sheet) -> str:
    """Return what all of a student's lines start with."""
    student = re.sub(r"[^a-z0-9-]+", lambda text: "%" + text[0].encode().hex("%"), stem)
    return f"{_MARKER}{_FORMAT}/{student}/sheet-{fingerprint(stem, sheet)}/"


def saved_name(stem: str) -> str:
    """Return the name of the file that a student's page saves, without its ending."""
    return f"{stem}-answers"


def fingerprint(stem: str, sheet: Sheet) -> str:
    """Return eight characters that tell a sheet from another student's, or another week's."""
    contents: list[object] = [stem]
    for question, exercise in sheet:
        market = exercise.market
        if isinstance(market, WageMarket):
            contents.append([question.name, market.values.astype(int).tolist()])
        else:
            lists = [dict(market.men), dict(market.women)]
            contents.append([question.name, lists, market.women.capacities.tolist()])
    return hashlib.sha256(json.dumps(contents).encode()).hexdigest()[:8]


def lines_in(text: str) -> list[AnswerLine]:
    """Return the answer lines in a text, whole or damaged."""
    tidy = _NEVER_IN_A_LINE.sub("", _DASHES.sub("-", text.lower()))
    lines = []
    for rest in tidy.split(_MARKER)[1:]:
        start = _START.match(rest[:_LONGEST_LINE])
        if start:
            stem = unquote(start["student"])
            lines.append(_parsed(rest[:_LONGEST_LINE], stem, int(start["format"])))
    return lines


def without_lines(text: str) -> str:
    """Return what a text says beside its answer lines."""
    return _AS_PASTED.sub("", text)


def _parsed(text: str, stem: str, version: int) -> AnswerLine:
    line = _LINE.match(text)
    if version > _FORMAT:
        fault = f"its answer line is in format {version}. Upgrade to a newer release to mark it."
        return AnswerLine(stem, fault=fault)
    if not line or zlib.crc32((_MARKER + line["checked"]).encode()) != int(line["crc"], 16):
        fault = "its answer line was cut short or changed. Ask for it again."
        return AnswerLine(stem, fault=fault)

    parts = {}
    for number, answer in enumerate(line["answers"].split("/"), 1):
        words = answer.partition(":")[2]
        if words.strip(",;"):
            parts[number] = [part.split(",") if part else [] for part in words.split(";")]
    return AnswerLine(stem, line["sheet"], parts)
