"""What scenario scripts share: options, errors, and an output folder that loses nothing."""

import argparse
import inspect
import sys
from collections.abc import Callable
from itertools import count
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from market.errors import MarketError, plain
from market.files.disk import to_stderr, writing
from market.files.spreadsheet import guard
from market.presentation.plots.style import render

_HELP = {
    "size": "people a side",
    "runs": "random markets for each point",
    "seed": "everything random follows this",
}


class Output:
    """A scenario's output folder."""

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
        """Write NAME.png and NAME.csv. An earlier, different file is kept as NAME.old1.png."""
        if figure is not None:
            self._write(self.folder / f"{name}.png", render(figure, "png"))
        if data is not None:
            texts = data.select_dtypes(exclude=["number", "bool"]).columns
            safe = data.rename(columns=guard)
            for column in texts:
                safe[guard(column)] = pd.Series(map(guard, data[column]), data.index, object)
            self._write(self.folder / f"{name}.csv", safe.to_csv(index=False).encode())

    def _write(self, path: Path, content: bytes) -> None:
        with writing(path, overwrite=True) as draft:
            draft.write_bytes(content)
            if path.exists() and path.read_bytes() != content:
                names = (path.with_suffix(f".old{n}{path.suffix}") for n in count(1))
                kept = path.rename(next(name for name in names if not name.exists()))
                to_stderr(f"Kept the earlier {path.name} as {kept.name}")
        to_stderr(f"Saved {plain(path)}")


def scenario(main: Callable[..., None]) -> Callable[[], None]:
    """Turn `main(out, size=100, seed=1, ...)` into a script with an option for each default."""

    def run() -> None:
        parser = argparse.ArgumentParser(description=main.__globals__["__doc__"])
        folder = Path("output") / Path(inspect.getfile(main)).stem
        parser.add_argument("--out", type=Path, default=folder, help=f"folder (default: {folder})")
        for name, parameter in list(inspect.signature(main).parameters.items())[1:]:
            flag, default = "--" + name.replace("_", "-"), parameter.default
            if default is False:
                parser.add_argument(flag, action="store_true")
            else:
                text = f"{_HELP.get(name, '')} (default: {default})"
                parser.add_argument(flag, type=type(default), default=default, help=text)
        options = vars(parser.parse_args())
        print(parser.description.partition("\n")[0] if parser.description else "", end="\n\n")
        try:
            main(Output(options.pop("out")), **options)
        except MarketError as error:
            parser.exit(2, f"Error: {error}\n")
        except KeyboardInterrupt:
            to_stderr("Stopped.")
            sys.exit(130)

    return run
