"""Sheets and solutions as HTML pages that need no network, and in which users' text stays text."""

from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files

from market.coursework.answer_line import line_start, saved_name
from market.coursework.documents import Heading, Part
from market.coursework.forms import form_html
from market.coursework.questions.base import Sheet
from market.coursework.sheet_text import market_parts
from market.display import Table
from market.errors import plain

Rows = Sequence[Sequence[object]]

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<main>
{body}
</main>
</body>
</html>
"""
_DRAFT = """<p id="draft" role="status">A draft of your answers stays in this browser, on this
device. It is lost when site data is cleared, or a private window is closed.</p>"""
_HAND_IN = """<section id="hand-in" data-start="{start}" data-file="{file}">
<h2>How to hand in</h2>
<noscript><p class="impossible">This page needs JavaScript. Open it in a browser, and not in a
preview.</p></noscript>
<p>Save the answer file and hand that in, or copy the line into your course's text box. Both say
the same. If you then change an answer, save or copy again. This page sends nothing anywhere, and
marks nothing. Give any working on paper.</p>
<p id="progress" role="status"></p>
<button type="button" id="save">Save the answer file</button>
<button type="button" id="copy">Copy the line</button>
<p id="done" role="status"></p>
<textarea id="line" rows="5" aria-label="Your answers as one line" readonly></textarea>
<p id="printed-line"></p>
</section>
<script>
{script}</script>"""


def html(parts: Iterable[Part]) -> str:
    """Return a page to read or print. It has the title of its first heading."""
    parts = list(parts)
    return _page(parts[0], map(_html_part, parts))


def form_page(top: list[Part], sheet: Sheet, stem: str) -> str:
    """Return a student's sheet, with a form under each question. `top` is its heading."""
    body = [_html_part(part) for part in top]
    body.append(_DRAFT)
    shown = []
    for number, (question, exercise) in enumerate(sheet, 1):
        if exercise not in shown:
            shown.append(exercise)
            body += map(_html_part, market_parts(exercise.market))
        body.append(form_html(number, question.text(exercise), question.fields(exercise)))
    start = line_start(stem, sheet)
    file = _safe(f"{saved_name(stem)}.txt")
    body.append(_HAND_IN.format(start=start, file=file, script=_resource("sheet.js")))
    return _page(top[0], body)


def _page(heading: Part, body: Iterable[str]) -> str:
    assert isinstance(heading, Heading)
    style = _resource("sheet.css")
    return _PAGE.format(title=_safe(heading.text), style=style, body="\n".join(body))


def _html_part(part: Part) -> str:
    if isinstance(part, Heading):
        return f"<h{part.level}>{_safe(part.text)}</h{part.level}>"
    if not isinstance(part, Table):
        return f"<p>{_safe(part)}</p>"
    tables = "\n".join(map(_html_table, _side_by_side(part)))
    return f'<div class="table">{tables}</div>'


def _side_by_side(table: Table) -> list[Rows]:
    """Give each side of a market its own table, so that on a phone one can go under the other."""
    cuts = [column for column, title in enumerate(table.rows[0]) if title in ("Woman", "School")]
    if not cuts:
        return [table.rows]
    cut = cuts[0]
    return [[row[:cut] for row in table.rows], [row[cut:] for row in table.rows if row[cut]]]


def _html_table(rows: Rows) -> str:
    header, *body = rows
    lines = ["".join(f"<th>{_safe(cell)}</th>" for cell in header)]
    lines += ["".join(f"<td>{_safe(cell)}</td>" for cell in row) for row in body]
    return "\n".join(["<table>", *(f"<tr>{line}</tr>" for line in lines), "</table>"])


def _safe(text: object) -> str:
    return escape(plain(text))


def _resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")
