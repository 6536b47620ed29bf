"""Headings, paragraphs and tables as Markdown or LaTeX, in which users' text stays text."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from market.display import Block, Table
from market.errors import plain


class Heading(NamedTuple):
    """Level 1 starts a page."""

    text: str
    level: int


Part = Block | Heading
_LATEX = {
    **{char: "\\" + char for char in "&%$#_{}"},
    **{char: char + "{}" for char in "-`',!?"},  # or they would join their neighbours
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    '"': r"\textquotedbl{}",
    "[": "{[}",
}
_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{array,iftex}
\ifPDFTeX
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
%s\fi
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\extrarowheight}{2pt}
\pagestyle{empty}
\begin{document}
"""


def markdown(parts: Iterable[Part]) -> str:
    """Return a Markdown document."""

    def safe(text: object) -> str:
        return re.sub(r"([\\`*_\[\]<>|#$~&])", r"\\\1", plain(text))

    def written(part: Part) -> str:
        if isinstance(part, Heading):
            return f"{'#' * part.level} {safe(part.text)}"
        if isinstance(part, Table):
            header, *rows = ([safe(cell) for cell in row] for row in part.rows)
            return "\n".join(
                f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows]
            )
        return safe(part)

    return "\n\n".join(map(written, parts)) + "\n"


def latex(parts: Iterable[Part]) -> str:
    """Return a LaTeX document. Under pdflatex, a letter that it lacks shows as its code."""

    def safe(text: object) -> str:
        return "".join(_LATEX.get(char, char) for char in plain(text))

    def written(part: Part) -> str:
        if isinstance(part, Heading):
            command = r"\clearpage\section*" if part.level == 1 else r"\subsection*"
            return f"{command}{{{safe(part.text)}}}"
        if isinstance(part, Table):
            header, *rows = (" & ".join(map(safe, row)) + r" \\" for row in part.rows)
            count = len(part.rows[0]) - part.left
            wrapping = rf">{{\raggedright\arraybackslash}}p{{{0.8 / max(count, 1):.2f}\linewidth}}"
            start = rf"{{\small\begin{{tabular}}{{{'l' * part.left}{wrapping * count}}}"
            return "\n".join([start, header, r"\hline", *rows, r"\end{tabular}}"])
        return safe(part)

    body = "\n\n".join(map(written, parts))
    fallbacks = "".join(
        rf"\expandafter\ifx\csname u8:\detokenize{{{char}}}\endcsname\relax"
        rf"\DeclareUnicodeCharacter{{{ord(char):04X}}}{{[U+{ord(char):04X}]}}\fi" + "\n"
        for char in sorted(set(body))
        if not char.isascii()
    )
    return _PREAMBLE % fallbacks + body + "\n\\end{document}\n"
