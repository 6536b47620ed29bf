"""The entry point: it gathers the commands, and turns bad input into one message."""

import functools
import io
import os
import sys
from collections.abc import Callable
from typing import Any

import typer

from market.errors import MarketError
from market.presentation.cli import (
    classroom,
    convert,
    inputs,
    lies,
    marking,
    pictures,
    runs,
    schools,
    sweeps,
    tuning,
    wages,
    worksheets,
)
from market.presentation.cli.flags import Command, Program
from market.presentation.cli.groups import footer_of, with_groups
from market.presentation.cli.waiting import progress_until_output

app = typer.Typer(
    cls=Program,
    help=(
        "Simulate two-sided matching markets. Try: market compare\n\n"
        "For your own spreadsheets (CSV or Excel), see: market inputs"
    ),
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

# The commands, under their headings in --help. Each takes the name of its function.
_COMMANDS: dict[str, list[Callable[..., None]]] = {
    "Run a market": [
        runs.run,
        runs.compare,
        wages.wages,
        classroom.explain,
        pictures.plot,
        classroom.app,
    ],
    "Markets and their stable matchings": [
        runs.examples,
        inputs.inputs,
        convert.convert,
        classroom.stable,
        classroom.reduce,
    ],
    "School choice": [schools.assign, lies.manipulate],
    "Coursework": [worksheets.worksheet, marking.check],
    "Experiments and costs": [sweeps.sweep, sweeps.price, tuning.tune],
}
_BAD_INPUT = 2
_PIPE_CLOSED = 141  # what a shell reports for any program whose reader goes away


def _with_pipe_guard(command: Callable[..., None]) -> Callable[..., None]:
    """Make a command exit with 141 if its output is cut off, as by `| head`.

    Typer would exit with 1, which from `market check` means that the matching failed.
    """

    @functools.wraps(command)
    def guarded(**values: Any) -> None:
        try:
            try:
                command(**values)
            finally:
                sys.stdout.flush()  # a closed pipe may show only here, even after typer.Exit
        except BrokenPipeError:
            # Python flushes once more as it exits, which must not fail again.
            nowhere = os.open(os.devnull, os.O_WRONLY)
            os.dup2(nowhere, sys.stdout.fileno())
            raise typer.Exit(_PIPE_CLOSED) from None

    return guarded


def _add_command(command: Callable[..., None], heading: str) -> None:
    """Wrap a command in what all of them share, and hand it to Typer."""
    register = app.command(cls=Command, rich_help_panel=heading, epilog=footer_of(command))
    if command is not classroom.app:  # `market app` never finishes, so it gets no progress bar
        with_progress = progress_until_output()  # a context manager also serves as a decorator
        command = with_progress(command)
    command = _with_pipe_guard(command)
    command = with_groups(command)
    register(command)


for heading, commands in _COMMANDS.items():
    for command in commands:
        _add_command(command, heading)


def main(arguments: list[str] | None = None) -> None:
    """Run the program. Bad input exits with 2."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    # `market stable` lifts Python's limit on the digits of an integer, so it is put back after.
    most_digits = sys.get_int_max_str_digits()
    try:
        app(arguments, prog_name="market")
    except MarketError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(_BAD_INPUT)
    finally:
        sys.set_int_max_str_digits(most_digits)
