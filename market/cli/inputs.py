"""The command that lists the ways to give a market. Other commands leave them out of --help."""

import textwrap

from market.cli.groups import declaration, flag_of
from market.cli.options import Heading
from market.cli.source import Source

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


def inputs() -> None:
    """List the ways to give a market, with the options for files, tables and random markets."""
    print("For example: market run --men students.csv --women schools.csv\n")
    _print_section("INPUT is one of these", _FORMS_OF_INPUT)
    for heading in Heading:
        _print_section(heading, _options_under(heading))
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


def _print_section(heading: str, texts: dict[str, str]) -> None:
    """Print two columns, with the second wrapped."""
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
