"""The entry point: it gathers the commands, and turns bad input into one message."""

import sys
from collections.abc import Callable
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated

import typer
from typer.core import TyperCommand, TyperGroup, TyperOption

from market import __version__
from market.cli import coursework, markets, plot, runs, school_choice, stable, sweeps, wages
from market.cli.groups import footer_of, with_groups
from market.cli.options import SWITCH_VALUES
from market.cli.progress_bar import progress_until_output
from market.errors import MarketError
from market.presentation.standard_streams import BAD_INPUT, guarded_streams

if TYPE_CHECKING:
    from typer._click import Context, Parameter

# The commands, under their headings in --help. Each takes the name of its function.
_COMMANDS: dict[str, list[Callable[..., None]]] = {
    "Run a market": [
        runs.run,
        runs.compare,
        wages.wages,
        runs.explain,
        plot.plot,
        runs.app,
    ],
    "Markets and their stable matchings": [
        markets.examples,
        markets.inputs,
        markets.convert,
        stable.stable,
        stable.reduce,
    ],
    "School choice": [school_choice.assign, school_choice.efficient, school_choice.manipulate],
    "Coursework": [coursework.worksheet, coursework.check],
    "Experiments and costs": [sweeps.sweep, sweeps.price, sweeps.tune],
}


class _Command(TyperCommand):
    """A command whose flags show no type in --help."""

    def parse_args(self, ctx: "Context", args: list[str]) -> list[str]:
        """Read a sweep's bare --recall as --recall=on, since Typer has no optional values."""
        switches = [each.opts[0] for each in self.params if each.metavar == SWITCH_VALUES]
        filled = []
        for word, next_word in pairwise([*args, "--"]):
            is_bare = word in switches and next_word.startswith("-")
            filled.append(f"{word}=on" if is_bare else word)
        return super().parse_args(ctx, filled)

    def get_params(self, ctx: "Context") -> list["Parameter"]:
        return _with_bare_flags(super().get_params(ctx))


class _Program(TyperGroup):
    """The same for `market` itself."""

    def get_params(self, ctx: "Context") -> list["Parameter"]:
        return _with_bare_flags(super().get_params(ctx))


def _with_bare_flags(parameters: list["Parameter"]) -> list["Parameter"]:
    """Give each flag an empty metavar, or recent Typer would show `<bool>` beside it.

    It is set here, and not with each option, since Typer declares --help itself.
    """
    for parameter in parameters:
        if isinstance(parameter, TyperOption) and parameter.is_flag:
            parameter.metavar = ""
    return parameters


app = typer.Typer(
    cls=_Program,
    help=(
        "Simulate two-sided matching markets. Try: market compare\n\n"
        "For your own spreadsheets (CSV or Excel), see: market inputs"
    ),
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        print(f"market {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass  # Typer takes the program's own options from this signature


def _add_command(command: Callable[..., None], heading: str) -> None:
    """Wrap a command in what all of them share, and hand it to Typer."""
    register = app.command(cls=_Command, rich_help_panel=heading, epilog=footer_of(command))
    if command is not runs.app:  # `market app` never finishes, so it gets no progress bar
        with_progress = progress_until_output()  # a context manager also serves as a decorator
        command = with_progress(command)
    command = with_groups(command)
    register(command)


for heading, commands in _COMMANDS.items():
    for command in commands:
        _add_command(command, heading)


@guarded_streams()
def main(arguments: list[str] | None = None) -> None:
    """Run the program. Bad input exits with 2."""
    # `market stable` lifts Python's limit on the digits of an integer, so it is put back after.
    most_digits = sys.get_int_max_str_digits()
    try:
        app(arguments, prog_name="market")
    except MarketError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    finally:
        sys.set_int_max_str_digits(most_digits)
