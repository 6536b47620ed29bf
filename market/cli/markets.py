"""The commands that list and convert markets: examples, inputs and convert."""

import textwrap
from typing import Annotated

from market.cli.groups import declaration, flag_of
from market.cli.options import Force, Heading, Json, MarketOut, option
from market.cli.source import Source
from market.disk import check_writable, writing
from market.display import align
from market.errors import MarketError, plain
from market.files.json_market import format_json_market
from market.files.notation.format_text import format_market
from market.problem.examples import example, list_examples
from market.progress import to_stderr

# `market inputs` lists the options that other commands leave out of --help.
_WIDTH = 79
_FORMS_OF_INPUT = {
    "FILE": (
        "A whole market: JSON, text, a workbook (xlsx), or a long table of both sides. For houses, "
        "lines such as 'una (owns red): blue > red', or a table with a column headed owns."
    ),
    "NAME": "A built-in market, such as paper-example. `market examples` lists them.",
}
_CLOSING = (
    "In place of --random, sweep and tune take --size and the other options in their --help. "
    "The layouts of files are described in docs/files.md."
)


def examples() -> None:
    """List the built-in markets."""
    rows = [["name", "men x women", "source"]]
    for name, source in list_examples().items():
        market = example(name)
        rows.append([name, f"{len(market.men)} x {len(market.women)}", source])
    print("\n".join(align(rows, left=3)))


def inputs() -> None:
    """List the ways to give a market, with the options for files, tables and random markets."""
    print("For example: market run --men students.csv --women schools.csv\n")
    _print_in_two_columns("INPUT is one of these", _FORMS_OF_INPUT)
    for heading in Heading:
        _print_in_two_columns(heading, _options_under(heading))
    print(textwrap.fill(_CLOSING, _WIDTH))


def _options_under(heading: Heading) -> dict[str, str]:
    """Return each option's help under its usage: {"--men FILE": "A table of ..."}."""
    texts = {}
    for parameter in Source.parameters():
        declared = declaration(parameter)
        if declared.rich_help_panel != heading:
            continue
        usage = flag_of(parameter.name)
        if declared.metavar:
            usage += f" {declared.metavar}"
        text = declared.help or ""
        if parameter.default:
            text += f" Default: {parameter.default}."
        texts[usage] = text
    return texts


def _print_in_two_columns(heading: str, texts: dict[str, str]) -> None:
    print(f"{heading}:")
    widest = max(len(usage) for usage in texts)
    for usage, text in texts.items():
        margin = f"  {usage.ljust(widest)}  "
        paragraph = textwrap.fill(
            text,
            _WIDTH,
            initial_indent=margin,
            subsequent_indent=" " * len(margin),
            break_on_hyphens=False,  # flags have hyphens
        )
        print(paragraph)
    print()


def convert(
    source: Source,
    out: MarketOut = None,
    force: Force = False,
    as_json: Json = False,
    as_text: Annotated[bool, option("--text", "Write lists such as m1: w2 > w1 instead.")] = False,
) -> None:
    """Turn any input into a JSON market or plain lists, with its ties broken."""
    if as_json and as_text:
        raise MarketError("Give --json or --text, not both.")
    if out:
        check_writable(out, force)
    market = source.load()

    if out:
        with writing(out, force) as draft:
            if as_text:
                draft.write_text(format_market(market) + "\n", encoding="utf-8")
            else:
                draft.write_text(format_json_market(market), encoding="utf-8")
        to_stderr(f"Saved the market to {plain(out)}")
        if not as_json:  # --json asks for it on standard output too
            return

    if as_text:
        print(format_market(market))
    else:
        print(format_json_market(market, ascii_only=True).rstrip())
