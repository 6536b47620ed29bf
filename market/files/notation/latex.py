"""LaTeX as the plain text that it would print."""

import re
import unicodedata

_ONLY_IN_LATEX = re.compile(
    r"""
      \\ (?:succ|emptyset|varnothing|begin|item|mu|text\w\w|mapsto|\w*arrow) (?![a-zA-Z])
    | \w_\{\w+\}                # m_{1}
    | \\[(\[] (?: (?!\\[(\[\])]) . )*+ \\[)\]]      # a formula within \( \) or \[ \]
    # As in Markdown, a dollar sign opens a formula only if it touches it: "$5 or $6" is money.
    | (?<![\w$]) \$\$? [^\s$] (?:[^$]*[^\s$])? \$ (?!\w)
    """,
    re.VERBOSE,
)
# What an ordinary Python string leaves of \alpha, \beta, \varnothing, \theta, \text and \right.
_SURE_REMAINS = re.compile(r"[\x07\x08\x0b]|\theta(?![a-z])|\text[a-z]{0,2}\{|\right")
# And of \tau, \rho and the \\ that ends a row. Outside LaTeX, these may be as they were typed.
_LIKELY_REMAINS = re.compile(r"(?:\tau|\rho)(?![a-z])|(?<!\\)\\$", re.MULTILINE)
_COMMENT = re.compile(r"(?<!\\)%.*")  # from a % that is not \%
_END_OF_ROW = re.compile(r"\\\\(?:\[[^\[\]]*\])?")  # \\ or \\[2pt]
_LABELLED_ITEM = re.compile(r"\\item\[(?P<label>(?:(?!\\item\[)[^\]])*+)\]")  # \item[m1:]
_PRINTS_NOTHING = re.compile(
    r"""
    # \begin{tabular}[t]{l|p{2cm}}
      \\begin \{ (?:tabular|array|alignat) \*? \} (?:\[\w\])? \{ (?:[^{}]|\{[^{}]*\})* \}
    # \end{center}, \usepackage[utf8]{inputenc}, \begin{table}[h]
    | \\ (?:begin|end|label|documentclass|usepackage|[vh]space\*?|cline)
      (?:\[[^\[\]]*\])? \{[^{}]*\} (?:\[[^\[\]]*\])?
    # commands that take no argument
    | \\ (?: item|noindent|centering|par|left|right|nonumber|notag|(?:med|big|small)skip
           | hline|(?:top|mid|bottom)rule|displaystyle ) (?![a-zA-Z])
    # the brackets of a formula, and the negative space \!
    | \\ [()\[\]!]
    # a dollar sign that is not \$
    | (?<!\\) \$
    """,
    re.VERBOSE,
)
_STYLED = re.compile(
    r"""
    \\ (?: text\w*|math\w+|emph|mbox|boxed|underline|(?:sub)*section\*?|paragraph|caption
         | multicolumn\{\d+\}\{[^{}]*\} )
    \{ (?P<text> (?:[^{}]|\{[^{}]*\})* ) \}     # the Men of \textbf{Men}
    """,
    re.VERBOSE,
)
_MOST_NESTED_STYLES = 3
_COMMAND = re.compile(r"\\(?P<name>[a-zA-Z]+)")  # \succ
_SPACE = re.compile(r"\\[ ,;:]|~")  # \, or ~
_BETWEEN_CELLS = re.compile(r"(?<!\\)&")  # an & that is not \&
_ESCAPED = re.compile(r"\\(?P<character>[{}_&%#$])")  # \{ or \_

# The ends of m_1, m_{12} and m^2.
_SUBSCRIPT = re.compile(r"(?<=[^\W_])(?<!\\)[_^](?:\{(?P<braced>\w+)\}|(?P<bare>\w))")
_ENDS_IN_LONE_P_OR_R = re.compile(r"(?<!\w)[PR]$")
_RELATION_OF_SOMEBODY = re.compile(
    r"""
    (?<!\w) (?P<relation> [PR] | [≻>\u223c] ) \s*       # \u223c is the tilde of \sim
    _ (?: \{(?P<braced>[^{}]+)\} | (?P<bare>\w) )       # P_{m1} or ≻_a
    """,
    re.VERBOSE,
)

_SYMBOLS = {
    "succ": "≻",
    "gt": ">",
    "sim": "\N{TILDE OPERATOR}",
    "emptyset": "∅",
    "varnothing": "∅",
    "to": "→",
    "rightarrow": "→",
    "mapsto": "→",
    "leftrightarrow": "↔",
    "colon": ":",
    "quad": "  ",
    "qquad": "  ",
}


def is_latex(line: str) -> bool:
    """Whether a line has something that only LaTeX has."""
    ends_a_row = "_" in line and line.rstrip().endswith("\\\\")
    return ends_a_row or bool(_ONLY_IN_LATEX.search(line))


def has_lost_a_backslash(text: str) -> bool:
    """Whether the text seems to be LaTeX that was typed in an ordinary Python string."""
    has_latex = "$" in text or "\\" in text
    if has_latex and _LIKELY_REMAINS.search(text):
        return True
    return bool(_SURE_REMAINS.search(text))


def printed(line: str) -> list[str]:
    """Return the rows that a line would print. A table's cells have tabs between them."""
    uncommented = _COMMENT.sub("", line)
    rows = [_printed_row(row) for row in _END_OF_ROW.split(uncommented)]
    filled = [row for row in rows if row]
    return filled or [""]


def _printed_row(row: str) -> str:
    row = _LABELLED_ITEM.sub(r"\g<label>", row)
    row = _PRINTS_NOTHING.sub("", row)
    for _ in range(_MOST_NESTED_STYLES):
        row = _STYLED.sub(r"\g<text>", row)
    row = _COMMAND.sub(_symbol, row)
    row = _SPACE.sub(" ", row)
    row = _BETWEEN_CELLS.sub("\t", row)
    row = _SUBSCRIPT.sub(_joined_subscript, row)
    row = _RELATION_OF_SOMEBODY.sub(_standard_relation, row)
    row = _ESCAPED.sub(r"\g<character>", row)
    return row.strip(" ")


def _symbol(command: re.Match[str]) -> str:
    """Return a symbol or a Greek letter. Any other command stays, and is then an unknown name."""
    name = command["name"]
    if name in _SYMBOLS:
        return f" {_SYMBOLS[name]}"
    case = "CAPITAL" if name[0].isupper() else "SMALL"
    letter = name.upper().replace("LAMBDA", "LAMDA")  # as Unicode spells it
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {letter}")
    except KeyError:
        return command[0]


def _joined_subscript(match: re.Match[str]) -> str:
    """Join m_1 into m1. P_a means a's preferences, so it keeps its subscript."""
    subscript = match["braced"] or match["bare"]
    joined = subscript.replace("_", "")
    two_characters_before = match.string[max(match.start() - 2, 0) : match.start()]
    if _ENDS_IN_LONE_P_OR_R.search(two_characters_before) and not subscript.isdigit():
        return "_{" + joined + "}"
    return joined


def _standard_relation(match: re.Match[str]) -> str:
    """Write P_a and R_a as P(a), and ≻_a as ≻_{a}. `owner_marks.py` reads those."""
    subscript = match["braced"] or match["bare"]
    owner = subscript.replace("_", "")
    if match["relation"] in ("P", "R"):
        return f"P({owner})"
    return match["relation"] + "_{" + owner + "}"
