"""The JSON market format."""

from __future__ import annotations

import json
import re
from typing import Any

from market.disk import FilePath, writing
from market.errors import MarketError, check_choice, check_whole, joined, quoted
from market.files.decoding import is_repetitive, repeats
from market.files.words import side_called, side_word
from market.problem.inputs import by_side
from market.problem.market import Market, assemble, check_market
from market.problem.side import SIDES, Name, Side
from market.progress import progress_bar

FORMAT = 1
MAX_NESTING = 20
_KEYS = ("format", "men", "women", "capacities", "labels", "integer_names", "seed", "description")
_HOUSING_KEYS = (
    "format", "men", "owners", "vacant", "order", "labels", "integer_names", "seed", "description",
)  # fmt: skip
# Text in double quotes, with any backslash escapes. It may lack its closing quote.
_STRINGS = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?')
_FLAT_LIST = re.compile(r"\[[^\[\]]*+")  # up to the next bracket
_BRACKETS = re.compile(r"[\[\]{}]")

Document = dict[str, Any]  # a file's top-level object
Names = dict[str, Name]  # each person's key in the file, with their name: {"7": 7, "al": "al"}


def parse_json_market(text: str, **options: Any) -> Market:
    """Return the market in a JSON text. `options` go to `Market`."""
    document = load_json(text)
    if not isinstance(document, dict):
        raise MarketError('a market is a JSON object with the keys "men" and "women".')
    _check_format(document)
    if "owners" in document:
        market = _housing_market(document, **options)
    else:
        market = _two_sided_market(_with_usual_keys(document), **options)

    # The file may record how the market was drawn. Any ties that were broken here add to that.
    seed = market.seed
    if seed is None and document.get("seed") is not None:
        seed = check_whole(document["seed"], '"seed"')
    descriptions = [str(document.get("description", "")), market.description]
    description = "; ".join(part for part in descriptions if part)
    return assemble(market.men, market.women, seed, description, market.housing)


def _two_sided_market(document: Document, **options: Any) -> Market:
    _check_keys(document)
    names = {side: _names(document, side) for side in SIDES}
    men = _lists_by_name(document["men"], owners=names["men"], others=names["women"])
    women = _lists_by_name(document["women"], owners=names["women"], others=names["men"])
    capacities = _capacities_by_name(document, names)
    return Market(men, women, capacities, labels=document.get("labels"), **options)


def _housing_market(document: Document, unlisted: str = "unacceptable", **options: Any) -> Market:
    for key in document:
        check_choice(key, _HOUSING_KEYS, 'Beside "owners", a top-level key')
    for key in ("men", "owners"):
        if not isinstance(document.get(key), dict):
            raise MarketError(f'it needs "{key}": an object with the people as its keys.')
    if unlisted != "unacceptable":
        raise MarketError("--unlisted is not for a housing market in JSON. List the houses.")

    people = _names(document, "men")
    return Market.from_owners(
        {people[key]: row for key, row in document["men"].items()},
        {people.get(key, key): house for key, house in document["owners"].items()},
        vacant=document.get("vacant"),
        order=_renamed(document.get("order"), people),
        labels=document.get("labels"),
        **options,
    )


def _check_format(document: Document) -> None:
    version = check_whole(document.get("format", FORMAT), '"format"', 1)
    if version > FORMAT:
        raise MarketError(
            f"it is in format {version}, and this release reads format {FORMAT}. "
            "Upgrade to a newer release to open it."
        )


def _check_keys(document: Document) -> None:
    unknown_keys = [key for key in document if key not in _KEYS]
    has_a_side = "men" in document or "women" in document
    if len(unknown_keys) > 1 and not has_a_side:  # more than a misspelling
        raise MarketError(
            f"its keys are {joined(map(quoted, document), most=4)}. A market has the keys "
            '"men" and "women", each an object from a name to a list, and may have "capacities".'
        )
    for key in document:
        check_choice(key, _KEYS, "A top-level key")
    for side in SIDES:
        if not isinstance(document.get(side), dict):
            raise MarketError(f'it needs "{side}": an object from each name to a list.')


def _with_usual_keys(document: Document) -> Document:
    """Rename sides such as "residents" and "hospitals", which then become the labels."""
    side_of = {}  # {"residents": "men"}
    for key in document:
        side = side_called(key)
        if side and key not in _KEYS:
            side_of[key] = side
    usual_keys = [side_of.get(key, key) for key in document]
    has_each_side_once = usual_keys.count("men") == 1 and usual_keys.count("women") == 1
    if not side_of or not has_each_side_once:
        return document

    labels = {side: side_word(key) for key, side in side_of.items()}
    renamed: Document = {"labels": labels}  # unless the file has labels of its own
    for key, value in document.items():
        renamed[side_of.get(key, key)] = value

    if isinstance(renamed.get("capacities"), dict):
        renamed["capacities"] = _capacities_by_side(renamed["capacities"], renamed["women"])
    return renamed


def _capacities_by_side(capacities: dict[str, Any], women: object) -> dict[str, Any]:
    """Return {"women": {"oak": 2}} from {"oak": 2} or from {"hospitals": {"oak": 2}}."""
    her_names = women if isinstance(women, dict) else {}
    if all(key in her_names for key in capacities):
        return {"women": capacities}
    return {side_called(key) or key: places for key, places in capacities.items()}


def _names(document: Document, side: str) -> Names:
    """Map each key to its name. JSON keys are always text, so the file lists the integers."""
    names: Names = {key: key for key in document[side]}
    integers = by_side(document.get("integer_names"), "integer_names").get(side, [])
    fault = MarketError(f'"integer_names" must list integers that are names of the {side}.')
    if not isinstance(integers, list):
        raise fault
    for name in integers:
        if type(name) is not int or str(name) not in names:  # isinstance would let true pass
            raise fault
        names[str(name)] = name
    return names


def _lists_by_name(lists: dict[str, Any], owners: Names, others: Names) -> dict[Name, Any]:
    return {owners[key]: _renamed(row, others) for key, row in lists.items()}


def _renamed(item: Any, names: Names) -> Any:
    """Return a list, a tie or a name, with 7 and "7" made the one name that they stand for."""
    if isinstance(item, list):
        return [_renamed(inner, names) for inner in item]
    if type(item) in (str, int):
        return names.get(str(item), item)
    return item  # `Market` will say what is wrong with it


def _capacities_by_name(document: Document, names: dict[str, Names]) -> dict[str, Any]:
    capacities = {}
    for side, places in by_side(document.get("capacities"), "capacities").items():
        if isinstance(places, dict):
            capacities[side] = {names[side].get(key, key): count for key, count in places.items()}
        else:
            capacities[side] = places
    return capacities


def load_json(text: str) -> Any:
    """Return the value in a JSON text, refusing repeated keys and deep nesting."""
    _refuse_repetitive_list(text)
    _check_nesting(text)
    try:
        return json.loads(text, object_pairs_hook=_unique_keys)
    except json.JSONDecodeError as error:
        raise MarketError(
            f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}."
        ) from None
    except MarketError:  # a repeated key; it is a ValueError too
        raise
    except ValueError:  # Python refuses to read an integer of over 4,300 digits
        raise MarketError("it holds a number with thousands of digits.") from None


def _refuse_repetitive_list(text: str) -> None:
    """Judge the longest list as a typed line is judged. One line may hold all the lists."""
    longest = max(_FLAT_LIST.finditer(text), key=lambda found: len(found[0]), default=None)
    if longest and is_repetitive(longest[0], text):
        line = text.count("\n", 0, longest.start()) + 1
        raise MarketError(f"the list on line {line} {repeats(longest[0])}")


def _check_nesting(text: str) -> None:
    depth = 0
    for bracket in _BRACKETS.finditer(_STRINGS.sub("", text)):
        if bracket[0] in "[{":
            depth += 1
        else:
            depth -= 1
        if depth > MAX_NESTING:
            raise MarketError(f"its brackets nest over the limit of {MAX_NESTING} deep.")


def _unique_keys(items: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in items:
        if key in result:
            raise MarketError(f"the key {quoted(key)} appears twice in one object. Keep one.")
        result[key] = value
    return result


@progress_bar("Writing the market")
def format_json_market(market: Market, ascii_only: bool = False) -> str:
    """Return a market as JSON text, with a person to a line."""
    check_market(market)
    blocks = {  # each top-level key, with its value as JSON text
        "format": _dumped(FORMAT, ascii_only),
        "men": _lists_block(market.men, ascii_only),
    }
    if market.housing:
        owners = {str(person): house for person, house in market.housing.owned.items()}
        blocks["owners"] = _dumped(owners, ascii_only)
        blocks["vacant"] = _dumped(market.housing.vacant, ascii_only)
        blocks["order"] = _dumped(market.housing.order, ascii_only)
    else:
        blocks["women"] = _lists_block(market.women, ascii_only)
    for key, value in _optional_keys(market).items():
        blocks[key] = _dumped(value, ascii_only)
    body = ",\n".join(f'  "{key}": {block}' for key, block in blocks.items())
    return "{\n" + body + "\n}\n"


def _dumped(value: object, ascii_only: bool) -> str:
    """Return a value as JSON. If it has a character that cannot be printed, it is all ASCII."""
    text = json.dumps(value, ensure_ascii=ascii_only)
    if text.isprintable():
        return text
    return json.dumps(value, ensure_ascii=True)


def _lists_block(side: Side, ascii_only: bool) -> str:
    lines = []
    for name, row in side.items():
        lines.append(f"\n    {_dumped(str(name), ascii_only)}: {_dumped(row, ascii_only)}")
    return "{" + ",".join(lines) + "\n  }"


def _optional_keys(market: Market) -> Document:
    """Return what a file must say beside the lists. Whatever has its default is left out."""
    capacities = {}
    labels = {}
    integer_names = {}
    for key, side in zip(SIDES, market.sides(), strict=True):
        if (side.capacities != 1).any():
            capacities[key] = dict(zip(side, side.capacities.tolist(), strict=True))
        if side.label != key:
            labels[key] = side.label
        integers = [name for name in side if isinstance(name, int)]
        if integers:
            integer_names[key] = integers

    document = {
        "capacities": capacities,
        "labels": labels,
        "integer_names": integer_names,
        "seed": market.seed,
        "description": market.description,
    }
    return {key: value for key, value in document.items() if value not in ({}, None, "")}


def write_market(market: Market, path: FilePath, *, overwrite: bool = False) -> None:
    """Save a market as a JSON file.

    Its ties are already broken, so `read_market` gives the same lists back whatever the seed. The
    file is written whole or not at all. docs/formats.md describes the format.

    Parameters
    ----------
    market : Market
        The market to save.
    path : str or path
        The file to write, in a folder that exists.
    overwrite : bool, default False
        Whether to replace a file that is already there.

    Raises
    ------
    MarketError
        If `market` is not a market, if the file exists and `overwrite` is False, or if it cannot
        be written.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from market import example, read_market, write_market
    >>> with TemporaryDirectory() as folder:
    ...     write_market(example(), f"{folder}/market.json")
    ...     saved = read_market(f"{folder}/market.json")
    >>> saved == example()
    True
    """
    with writing(path, overwrite) as draft:
        draft.write_text(format_json_market(market), encoding="utf-8")
