"""How xlsx spells a character that XML cannot hold: _x000D_ is a carriage return."""

import re

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NEEDS_ESCAPE = re.compile(
    r"""
      [\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]     # a tab and a newline need none
    | _ (?= x[0-9A-Fa-f]{4} )                           # it might be taken to start an escape
    """,
    re.VERBOSE,
)


def escaped(text: str) -> str:
    """Return a text as a workbook stores it."""
    return _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def unescaped(stored: str) -> str:
    """Return the text that a spreadsheet program would show."""
    if "_x" not in stored:
        return stored
    text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), stored)
    # An emoji takes two escapes, which UTF-16 joins.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")
