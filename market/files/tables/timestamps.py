"""The order of timestamps, as forms and spreadsheets write them."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

from market.errors import quoted
from market.files.grids.cells import is_date

_SHORT_YEAR_FIRST = "%y %m %d"
# Every cell of a column must fit the same one. Two-digit years come last, as the least sure.
_DATE_FORMATS = (
    "%Y %m %d",
    "%d %m %Y",
    "%m %d %Y",
    "%d %b %Y",
    "%d %B %Y",
    "%b %d %Y",
    "%B %d %Y",
    "%d %b %y",
    "%d %m %y",
    "%m %d %y",
    _SHORT_YEAR_FIRST,
    "",  # a time with no date
)
_STAMP = re.compile(
    r"(?P<date>.*?)"  # whatever stands before the time, so the pattern fits any text
    r"(?:"
    r"(?:^|(?<![ t,])[ t,]+|, at | at )"
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"  # 9:40 or 9:40:05.2
    r" ?(?P<half>[ap])?(?(half)\.? ?m\.?)"  # am or p.m.
    r" ?(?P<zone>[a-z]{1,5})?"  # gmt
    r" ?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?"  # +1 or -05:30
    r")?"
)
_PART_OF_A_STAMP = re.compile(r"\d[:/h]\d|\d ?[ap]m|[a-z]{3}\W+\d{2}")  # 9:40, 9 am or march 02
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_ORDINAL_ENDING = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b")
# A form's zone changes its name when the clocks change. Each is an hour ahead of its winter zone.
_SUMMER_ZONES = {
    "bst": "gmt",
    "west": "wet",
    "cest": "cet",
    "mesz": "mez",
    "eest": "eet",
    "edt": "est",
    "cdt": "cst",
    "mdt": "mst",
    "pdt": "pst",
    "aedt": "aest",
}
_UNIVERSAL = ("z", "utc", "gmt")

Calendar = dict[str, datetime]  # the day that each date means, in one format


class BadStamp(Exception):
    """A cell that cannot be put in order. `index` says which."""

    def __init__(self, index: int, text: str) -> None:
        super().__init__(text)
        self.index = index


def is_stamp(cell: str) -> bool:
    """Whether a cell looks like a date or a time, and not like a number."""
    return is_date(cell) or bool(_PART_OF_A_STAMP.search(cell.lower()))


def turns(cells: Sequence[str]) -> list[int]:
    """Return each timestamp's place in time, from 1. Equal times share a place."""
    stamps = [_parsed_stamp(cell) for cell in cells]
    _check_one_zone(cells, stamps)
    times = [_time_of_day(stamp, cells[index], index) for index, stamp in enumerate(stamps)]
    dates = [_tidy_date(stamp["date"]) for stamp in stamps]

    order, *rival_orders = [
        _places_in_time(dates, times, calendar) for calendar in _calendars(cells, dates)
    ]
    for rival_order in rival_orders:
        for index, cell in enumerate(cells):
            if order[index] != rival_order[index]:
                raise BadStamp(
                    index,
                    f"dates such as {quoted(cell)} could be day-first or month-first, and "
                    "the order would differ. Write them year first, as 2026-03-02.",
                )
    return order


def _parsed_stamp(cell: str) -> re.Match[str]:
    stamp = _STAMP.fullmatch(" ".join(cell.lower().split()))
    assert stamp is not None  # the pattern fits any text
    return stamp


def _places_in_time(dates: list[str], times: list[timedelta], calendar: Calendar) -> list[int]:
    moments = [calendar[date] + time for date, time in zip(dates, times, strict=True)]
    earliest_first = sorted(set(moments))
    place_of = {moment: place for place, moment in enumerate(earliest_first, 1)}
    return [place_of[moment] for moment in moments]


def _tidy_date(text: str) -> str:
    """Return "2 march 2026" from "mon, 2nd march 2026", and "2 3 2026" from "2/3/2026"."""
    text = _WEEKDAY.sub("", text)
    text = _ORDINAL_ENDING.sub("", text)
    return re.sub(r"[-/., ]+", " ", text).strip()


def _calendars(cells: Sequence[str], dates: list[str]) -> list[Calendar]:
    """Return the days that the dates mean, for each format that fits them all."""
    distinct = set(dates)
    calendars = {form: _calendar(distinct, form) for form in _DATE_FORMATS}
    fitting = [form for form in _DATE_FORMATS if len(calendars[form]) == len(distinct)]
    if not fitting:
        nearest = max(calendars.values(), key=len)
        misfit = next(index for index, date in enumerate(dates) if date not in nearest)
        raise BadStamp(
            misfit,
            f"{quoted(cells[misfit])} is not a date, or is not written like the others. Write them "
            "all as 2026-03-02 10:15.",
        )

    last_parts = {date.rpartition(" ")[2] for date in distinct}
    if len(last_parts) == 1 and len(fitting) > 1:  # the part that never changes is the year
        fitting = [form for form in fitting if form != _SHORT_YEAR_FIRST]
    return [calendars[form] for form in fitting]


def _calendar(dates: set[str], form: str) -> Calendar:
    """Return the day that each date means in this format, leaving out those that do not fit it."""
    calendar = {}
    for date in dates:
        try:
            calendar[date] = datetime.strptime(date, form)
        except ValueError:
            continue
    return calendar


def _time_of_day(stamp: re.Match[str], cell: str, index: int) -> timedelta:
    """Return the time since midnight, less the zone's lead."""
    hour = int(stamp["hour"] or 0)
    minute = int(stamp["minute"] or 0)
    second = float((stamp["second"] or "0").replace(",", "."))
    last_hour = 12 if stamp["half"] else 23
    if hour > last_hour or minute > 59 or second >= 61:  # 60 may be a leap second
        raise BadStamp(index, f"{quoted(cell)} has no such time of day.")

    if stamp["half"]:
        hour %= 12  # 12 am is midnight
    if stamp["half"] == "p":
        hour += 12
    if stamp["zone"] in _SUMMER_ZONES:
        hour -= 1
    lead = timedelta(hours=int(stamp["hours"] or 0), minutes=int(stamp["minutes"] or 0))
    if stamp["sign"] == "-":
        lead = -lead
    return timedelta(hours=hour, minutes=minute, seconds=second) - lead


def _check_one_zone(cells: Sequence[str], stamps: list[re.Match[str]]) -> None:
    zones = [_zone(stamp) for stamp in stamps]
    for index, zone in enumerate(zones):
        if zone != zones[0]:
            raise BadStamp(
                index,
                f"{quoted(cells[index])} is not in the time zone of {quoted(cells[0])}. Write "
                "them all in one zone.",
            )


def _zone(stamp: re.Match[str]) -> str:
    """Return the zone that a time is in, once summer time and any lead such as +1 are taken off."""
    name = stamp["zone"] or ""
    winter_name = _SUMMER_ZONES.get(name, name)
    if winter_name in _UNIVERSAL or stamp["sign"]:
        return "utc"
    return winter_name
