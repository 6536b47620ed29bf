"""Headings, paragraphs and tables as Markdown or LaTeX, in which users' text stays text."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from market.display import Block, Table
from market.errors import plain

_MARKDOWN_SPECIAL = re.compile(r"([\\`*_\[\]<>|#$~&])")  # any one character that is markup

_LATEX_ESCAPES = {
    "&": r"\&",
    "%": r"\%",
    "$": r"\$",
    "#": r"\#",
    "_": r"\_",
    "{": r"\{",
    "}": r"\}",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    '"': r"\textquotedbl{}",
    "[": "{[}",
    "→": r"$\to$",
    # These would join their neighbours, as two hyphens make a dash.
    "-": "-{}",
    "`": "`{}",
    "'": "'{}",
    ",": ",{}",
    "!": "!{}",
    "?": "?{}",
}
_WRAPPING_WIDTH = 0.8  # the share of a line that a table's wrapping columns have between them
_LONGEST_WORD = 20  # a longer one may break anywhere, rather than run off the page
_WORD_OR_GAP = re.compile(r"([ -])")
_CYRILLIC = re.compile(r"[\u0400-\u04ff]")

# \letter{x}{0078} prints a letter if the engine has it, and otherwise its code, as [U+0078].
# Under pdflatex, \cyrillic does the same with the T2A fonts, if they are installed.
_LATEX_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{array,iftex}
\newcommand{\codepoint}[1]{[U+#1]\allowbreak}
\ifPDFTeX
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\newcommand{\letter}[2]{\ifcsname u8:\detokenize{#1}\endcsname#1\else\codepoint{#2}\fi}
\newcommand{\cyrillic}[2]{\codepoint{#2}}
%s\else
\usepackage{fontspec}
\IfFontExistsTF{Noto Serif}{\setmainfont{Noto Serif}}{}
\newcommand{\letter}[2]{\iffontchar\font"#2 #1\else\codepoint{#2}\fi}
\let\cyrillic\letter
\fi
\raggedright
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\extrarowheight}{2pt}
\pagestyle{empty}
\begin{document}
"""
_WITH_CYRILLIC = r"""\IfFileExists{t2aenc.def}{\def\hascyrillic{}}{}
\ifdefined\hascyrillic
\usepackage[T2A,T1]{fontenc}
\renewcommand{\cyrillic}[2]{{\fontencoding{T2A}\fontfamily{cmr}\selectfont\letter{#1}{#2}}}
\fi
"""


class Heading(NamedTuple):
    """A heading. One of level 1 starts a page."""

    text: str
    level: int


Part = Block | Heading  # a string is a paragraph


def markdown(parts: Iterable[Part]) -> str:
    """Return a Markdown document."""
    return "\n\n".join(_markdown_part(part) for part in parts) + "\n"


def _markdown_part(part: Part) -> str:
    if isinstance(part, Heading):
        hashes = "#" * part.level
        return f"{hashes} {_escape_markdown(part.text)}"
    if isinstance(part, Table):
        return _markdown_table(part)
    return _escape_markdown(part)


def _markdown_table(table: Table) -> str:
    rows = []
    for row in table.rows:
        rows.append([_escape_markdown(cell) for cell in row])
    rule = ["---"] * len(rows[0])
    rows.insert(1, rule)  # under the header
    return "\n".join(f"| {' | '.join(cells)} |" for cells in rows)


def _escape_markdown(text: object) -> str:
    return _MARKDOWN_SPECIAL.sub(r"\\\1", plain(text))


def latex(parts: Iterable[Part]) -> str:
    """Return a LaTeX document. A letter that the engine lacks shows as its code."""
    body = "\n\n".join(_latex_part(part) for part in parts)
    preamble = _LATEX_PREAMBLE % (_WITH_CYRILLIC if _CYRILLIC.search(body) else "")
    return preamble + body + "\n\\end{document}\n"


def _latex_part(part: Part) -> str:
    if isinstance(part, Heading):
        command = r"\clearpage\section*" if part.level == 1 else r"\subsection*"
        return command + r"{\raggedright " + _escape_latex(part.text) + "}"
    if isinstance(part, Table):
        return _latex_table(part)
    return _escape_latex(part)


def _latex_table(table: Table) -> str:
    """Return a table whose first `left` columns fit their text, and whose other columns wrap."""
    wrapping_count = len(table.rows[0]) - table.left
    width = _WRAPPING_WIDTH / max(wrapping_count, 1)
    wrapping_column = r">{\raggedright\arraybackslash}p{" + f"{width:.2f}" + r"\linewidth}"
    columns = "l" * table.left + wrapping_column * wrapping_count

    rows = []
    for row in table.rows:
        cells = [_escape_latex(cell) for cell in row]
        rows.append(" & ".join(cells) + r" \\")
    rows.insert(1, r"\hline")  # under the header
    opening = r"{\small\begin{tabular}{" + columns + "}"
    return "\n".join([opening, *rows, r"\end{tabular}}"])


def _escape_latex(text: object) -> str:
    spelt = []
    for word in _WORD_OR_GAP.split(plain(text)):
        joint = r"\allowbreak{}" if len(word) > _LONGEST_WORD else ""
        spelt.append(joint.join(_latex_character(char) for char in word))
    # With full spaces, two lists of eight are wider than the page.
    return "".join(spelt).replace(r" \textgreater{} ", r"\,\textgreater{}\,")


def _latex_character(char: str) -> str:
    if char in _LATEX_ESCAPES:
        return _LATEX_ESCAPES[char]
    if char.isascii():
        return char
    command = r"\cyrillic" if _CYRILLIC.match(char) else r"\letter"
    return command + "{" + char + "}{" + f"{ord(char):04X}" + "}"
