"""What scenario scripts share: options, errors, and an output folder that loses nothing."""

from __future__ import annotations

import argparse
import inspect
import sys
from collections.abc import Callable
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from market.disk import guard, writing
from market.errors import MarketError, plain
from market.presentation.plots.style import render
from market.presentation.standard_streams import BAD_INPUT, guarded_streams
from market.progress import to_stderr

_HELP = {
    "size": "people a side",
    "runs": "random markets for each point",
    "seed": "everything random follows this",
}
_STATUS_INTERRUPTED = 130  # what shells report after Ctrl-C


class Output:
    """A scenario's output folder, in which no earlier result is lost.

    Parameters
    ----------
    folder : Path
        Where the files go. It is made, with its parents, if it is not there.

    Attributes
    ----------
    folder : Path
        Where the files go.

    Raises
    ------
    MarketError
        If the folder cannot be made.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> import pandas as pd
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     out = Output(Path(folder))
    ...     out.save("table", data=pd.DataFrame({"rounds": [4]}))
    ...     out.save("table", data=pd.DataFrame({"rounds": [2]}))
    ...     sorted(path.name for path in out.folder.iterdir())
    ['table.csv', 'table.old1.csv']
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise MarketError(
                f"Cannot make the folder {plain(folder)}: {error.strerror}."
            ) from None

    def save(
        self, name: str, figure: Figure | None = None, data: pd.DataFrame | None = None
    ) -> None:
        """Write a figure as NAME.png and a table as NAME.csv.

        An earlier file that differs is kept as NAME.old1.png, NAME.old2.png and so on, and
        likewise for tables. Each file is announced on standard error.

        Parameters
        ----------
        name : str
            The files' name, without an ending.
        figure : Figure, optional
            The picture to write.
        data : DataFrame, optional
            The table to write, without its index. Text that a spreadsheet would take for a
            formula gets an apostrophe before it.

        Raises
        ------
        MarketError
            If a file cannot be written.
        """
        if figure is not None:
            self._write(self.folder / f"{name}.png", render(figure, "png"))
        if data is not None:
            self._write(self.folder / f"{name}.csv", _as_csv(data))

    def _write(self, path: Path, content: bytes) -> None:
        with writing(path, overwrite=True) as draft:
            draft.write_bytes(content)
            if path.exists() and path.read_bytes() != content:
                kept = _set_aside(path)
                to_stderr(f"Kept the earlier {path.name} as {kept.name}")
        to_stderr(f"Saved {plain(path)}")


def _as_csv(data: pd.DataFrame) -> bytes:
    """Return a table as a CSV file in which no header or cell would run as a formula."""
    text_columns = data.select_dtypes(exclude=["number", "bool"]).columns
    safe = data.rename(columns=guard)
    for column in text_columns:
        cells = [guard(cell) for cell in data[column]]
        safe[guard(column)] = pd.Series(cells, index=data.index, dtype=object)
    return safe.to_csv(index=False).encode()


def _set_aside(path: Path) -> Path:
    """Rename a.png to the first of a.old1.png, a.old2.png, ... that is free, and return that."""
    number = 1
    while True:
        new_path = path.with_suffix(f".old{number}{path.suffix}")
        if not new_path.exists():
            return path.rename(new_path)
        number += 1


def scenario(main: Callable[..., None]) -> Callable[[], None]:
    """Turn `main(out, size=100, seed=1, ...)` into a script with an option for each default.

    Use it as a decorator. The script's docstring becomes its `--help`, and its first line is
    printed at the start. `--out` names the output folder, which is otherwise output/NAME for a
    script called NAME.py. A MarketError ends the script with a message and status 2.

    Parameters
    ----------
    main : function
        Its first parameter gets an `Output`. Each of the others needs a default, and becomes an
        option of the default's type: `list_length=5` becomes `--list-length`. A default of False
        makes a switch, which takes no value.

    Returns
    -------
    function
        It takes no arguments, reads the command line, and calls `main`.

    Examples
    --------
    A script that takes `--size` and `--seed`, once it ends with a call of `main()`:

    >>> from market import plots, random_market, simulate
    >>> @scenario
    ... def main(out, size=8, seed=1):
    ...     result = simulate(random_market(size, seed=seed))
    ...     out.save("messages", plots.messages_by_round(result))
    """

    @guarded_streams()
    def run() -> None:
        parser = _parser_for(main)
        options = vars(parser.parse_args())
        folder = options.pop("out")
        description = parser.description or ""
        first_line = description.split("\n")[0]
        print(first_line, end="\n\n")
        try:
            main(Output(folder), **options)
        except MarketError as error:
            parser.exit(BAD_INPUT, f"Error: {error}\n")
        except KeyboardInterrupt:
            to_stderr("Stopped.")
            sys.exit(_STATUS_INTERRUPTED)

    return run


def _parser_for(main: Callable[..., None]) -> argparse.ArgumentParser:
    """Return a parser with `--out`, and an option for each of `main`'s other parameters."""
    script_docstring = main.__globals__["__doc__"]
    parser = argparse.ArgumentParser(description=script_docstring)

    script = Path(inspect.getfile(main))
    folder = Path("output") / script.stem
    parser.add_argument("--out", type=Path, default=folder, help=f"folder (default: {folder})")

    parameters = list(inspect.signature(main).parameters.values())
    for parameter in parameters[1:]:  # the first is `out`
        flag = "--" + parameter.name.replace("_", "-")
        default = parameter.default
        if default is False:
            parser.add_argument(flag, action="store_true")
        else:
            meaning = _HELP.get(parameter.name, "")
            help_text = f"{meaning} (default: {default})"
            parser.add_argument(flag, type=type(default), default=default, help=help_text)
    return parser
