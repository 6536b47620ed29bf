"""The text of a course site's HTML, as it shows: with its line breaks and its lists' numbers."""

import re
from html.parser import HTMLParser

_MARKUP = re.compile(r"<(?:html|body|p|div|br|li|span|table|pre)[\s/>]", re.IGNORECASE)
_ON_A_NEW_LINE = {"p", "div", "br", "li", "tr", "pre", "h1", "h2", "h3", "h4", "h5", "h6", "hr"}
_UNSEEN = {"script", "style", "title", "select"}
_CROSSED_OUT = {"s", "del", "strike"}


def is_html(text: str) -> bool:
    """Whether a text has the tags that an editor on a site writes."""
    return bool(_MARKUP.search(text))


def shown_text(markup: str) -> str:
    """Return the text without its tags. What is crossed out is marked so, as in Markdown."""
    reader = _Reader()
    reader.feed(markup)
    reader.close()
    lines = [" ".join(line.split()) for line in "".join(reader.pieces).splitlines()]
    text = "\n".join(line for line in lines if line)
    return re.sub(r"(?m)^(\d+\.)\n", r"\1 ", text)  # an item's text may be a paragraph


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._unseen = False
        self._lists: list[int | None] = []  # each open one's next number; None if it has bullets

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        self._unseen = self._unseen or tag in _UNSEEN
        if tag in _ON_A_NEW_LINE:
            self.pieces.append("\n")
        if tag in _CROSSED_OUT or "line-through" in attributes.get("style", ""):
            self.pieces.append("~~")
        if tag in ("td", "th"):
            self.pieces.append(" | ")
        elif tag in ("ol", "ul"):
            self._lists.append(_number(attributes.get("start"), 1) if tag == "ol" else None)
        elif tag == "li" and self._lists and self._lists[-1] is not None:
            number = _number(attributes.get("value"), self._lists[-1])
            self._lists[-1] = number + 1
            if self._lists[:-1].count(None) == len(self._lists) - 1:  # it is in no other's item
                self.pieces.append(f"{number}. ")

    def handle_endtag(self, tag: str) -> None:
        if tag in _UNSEEN:
            self._unseen = False
        elif tag in _ON_A_NEW_LINE:
            self.pieces.append("\n")
        elif tag in ("ol", "ul") and self._lists:
            self._lists.pop()

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self.pieces.append(data)


def _number(text: str | None, default: int) -> int:
    return int(text) if text and text.isdecimal() and len(text) < 10 else default
