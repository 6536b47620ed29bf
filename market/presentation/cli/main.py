"""The entry point: it gathers the commands, and turns bad input into one message."""

import io
import sys

import typer

from market.errors import MarketError
from market.presentation.cli import classroom, files, runs, sweeps, tuning
from market.presentation.cli.options import with_groups

app = typer.Typer(
    help="Simulate two-sided matching markets. Try: market compare",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    runs.run,
    runs.compare,
    runs.examples,
    files.convert,
    files.check,
    classroom.explain,
    classroom.reduce,
    classroom.stable,
    classroom.plot,
    classroom.app,
    sweeps.sweep,
    sweeps.price,
    tuning.tune,
):
    app.command()(with_groups(command))


def main(arguments: list[str] | None = None) -> None:
    """Run the program. Bad input exits with 2."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    try:
        app(arguments, prog_name="market")
    except MarketError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
