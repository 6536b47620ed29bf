"""The form on a student's page: its fields, their HTML, and the words that each gives back.

`sheet.js` turns each field into a list of words. Those of a question are its *parts*.

    pairs     m1-w2, m2-none      a menu for each man. If it `repeats`, a part for each matching
    numbers   2, 4                a box for each label; "" for an empty one
    people    w1, w3              ticks, or the one word "nobody"
    ranking   w2, w1              menus, best first
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape

from market.errors import MarketError, quoted
from market.problem.market import Market
from market.problem.matching import Matching, as_matching

Parts = list[list[str]]

NOBODY = "nobody"
_NO_PARTNER = "none"


@dataclass(frozen=True)
class Field:
    """Some controls under one legend."""

    kind: str  # "pairs", "numbers", "people" or "ranking"
    legend: str
    labels: Sequence[str]  # one for each control
    places: Mapping[str, int] | None = None  # what each menu offers, and how often it may be taken
    repeats: bool = False  # whether the student may add more like it
    is_whole: bool = False  # whether its numbers are counts


def pairs_field(market: Market, legend: str = "The matching", repeats: bool = False) -> Field:
    """Return a menu of partners for each man."""
    places = {str(woman): market.women.capacity(woman) for woman in market.women}
    return Field("pairs", legend, [str(man) for man in market.men], places, repeats)


def matching_from(market: Market, words: list[str]) -> Matching:
    """Return the matching that a field of pairs gave. A menu that was left alone gives nobody."""
    pairs = [word.partition("-") for word in words]
    return as_matching(market, [(man, woman) for man, _, woman in pairs if woman != _NO_PARTNER])


def numbers_from(words: list[str], labels: Sequence[str]) -> list[float]:
    """Return the numbers that a field of boxes gave, or say which is lacking."""
    numbers = []
    for label, word in zip(labels, [*words, *[""] * len(labels)], strict=False):
        if not word.replace(".", "", 1).isdecimal():
            raise MarketError(f"It gives no number for {quoted(label)}.")
        numbers.append(float(word))
    return numbers


def form_html(number: int, text: str, fields: Sequence[Field]) -> str:
    """Return a question with its form, and a place to point out an impossible answer."""
    lines = [f'<section class="question" data-number="{number}" aria-labelledby="q{number}">']
    lines.append(f'<p id="q{number}"><b>{number}.</b> {escape(text)}</p>')
    for field in fields:
        whole = " data-whole" if field.is_whole else ""
        lines.append(f'<fieldset data-kind="{field.kind}"{whole}>')
        lines.append(f"<legend>{escape(field.legend)}</legend>")
        lines += _controls(field)
        lines.append("</fieldset>")
        if field.repeats:
            lines.append('<button type="button" class="add">Add another matching</button>')
    lines += ['<p class="impossible" role="status"></p>', "</section>"]
    return "\n".join(lines)


def _controls(field: Field) -> Iterator[str]:
    options = ['<option value=""></option>']
    for name, places in (field.places or {}).items():
        options.append(f'<option data-places="{places}">{escape(name)}</option>')
    if field.kind == "pairs":
        options.append(f'<option value="{_NO_PARTNER}">{NOBODY}</option>')

    for label in map(escape, field.labels):
        shared = f'data-label="{label}" autocomplete="off"'  # or Firefox restores it by itself
        if field.kind == "people":
            yield f'<label><input type="checkbox" {shared}><span>{label}</span></label>'
        elif field.kind == "numbers":
            yield f'<label><span>{label}</span><input inputmode="decimal" {shared}></label>'
        else:
            yield f"<label><span>{label}</span><select {shared}>{''.join(options)}</select></label>"
