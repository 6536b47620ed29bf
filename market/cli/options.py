"""Options that several commands share, and the reading of values such as 256,1024."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from market.cli.groups import OptionGroup, flag_of
from market.costs.prices import Costs
from market.disk import check_writable
from market.errors import MarketError, check_choice, quoted
from market.simulation.machinery.conditions import RUN_OPTIONS, Conditions

T = TypeVar("T")

SWITCH_VALUES = "[on|off,...]"  # in --help, for an option that means "on" if it is given alone
_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^(]{0,100}\))")  # so that Margin(0.1, 4) stays whole


def option(flag: str, text: str, metavar: str | None = None, panel: str | None = None) -> Any:
    """Return a Typer option. In --help, `metavar` stands for its value and `panel` heads it."""
    return typer.Option(flag, help=text, metavar=metavar, rich_help_panel=panel)


class Heading(StrEnum):
    """The sections of `market inputs`, in order."""

    INSTEAD = "Or, in place of INPUT"
    ANY = "With any market"
    FILES = "With files"
    TABLES = "With tables (CSV, TSV, xlsx)"
    RANDOM = "With --random"


def input_option(heading: Heading, flag: str, text: str, metavar: str | None = None) -> Any:
    """Return an option that `market inputs` lists, and that a command's --help leaves out."""
    return typer.Option(flag, help=text, metavar=metavar, rich_help_panel=heading, hidden=True)


def argument(metavar: str) -> Any:
    """Return a Typer argument. Say what it is in the command's docstring."""
    # It shows in the usage line. Typer's table of arguments would put <str> or <path> beside it.
    return typer.Argument(metavar=metavar, hidden=True)


Json = Annotated[bool, option("--json", "Print JSON for other programs.")]
Force = Annotated[bool, option("--force", "Replace output files that exist.")]
MarketOut = Annotated[Path | None, option("--out", "Save as a JSON market.", "FILE")]
Propose = Annotated[str, option("--propose", "Which side proposes.", "men|women")]
PolicyName = Annotated[
    str,
    option(
        "--policy",
        "da, ada, partial:SHARE, margin:GAP:SCALE, standing:SLOPE:GAP, boston or adaptive-boston.",
        "POLICY",
    ),
]


def _price(name: str, what: str) -> Any:
    return option(f"--{name}-price", f"The price of {what}.", "X", panel="Prices")


@dataclass
class Prices(OptionGroup):
    """The price options."""

    proposal_price: Annotated[float, _price("proposal", "a proposal")] = 1
    direct_price: Annotated[float, _price("direct", "a direct rejection")] = 1
    preemptive_price: Annotated[float, _price("preemptive", "a pre-emptive rejection")] = 1
    announcement_price: Annotated[float, _price("announcement", "publishing a cutoff")] = 0
    round_price: Annotated[float, _price("round", "a round")] = 0
    unmatched_price: Annotated[float, _price("unmatched", "a person who ends with nobody")] = 0
    blocking_price: Annotated[float, _price("blocking", "a blocking pair")] = 0
    recall_price: Annotated[float, _price("recall", "a call from a waiting list")] = 1
    refusal_price: Annotated[float, _price("refusal", "a refusal")] = 1

    def costs(self) -> Costs:
        """Return the prices, checked."""
        return Costs(
            proposal=self.proposal_price,
            direct=self.direct_price,
            preemptive=self.preemptive_price,
            announcement=self.announcement_price,
            round=self.round_price,
            unmatched=self.unmatched_price,
            blocking=self.blocking_price,
            recall=self.recall_price,
            refusal=self.refusal_price,
        )


class RunOptions(OptionGroup):
    """A flag for each run option, such as --deadline, built from its field of `Conditions`."""

    def __init__(self, **values: Any) -> None:
        self._values = values

    @classmethod
    def parameters(cls) -> list[Parameter]:
        parameters = []
        for name, declared in RUN_OPTIONS.items():
            if declared.is_per_side:  # Typer cannot read 0.1:0, so it comes as text
                parameter = _run_option(name, str, declared.metavar, f"{declared.default:g}")
            elif declared.kind is bool:
                parameter = _run_option(name, bool, None, declared.default)
            else:
                kind = declared.kind | None
                parameter = _run_option(name, kind, declared.metavar, declared.default)
            parameters.append(parameter)
        return parameters

    def conditions(self) -> Conditions:
        """Return the values, checked."""
        values = dict(self._values)
        for name, declared in RUN_OPTIONS.items():
            if declared.is_per_side:
                text = _with_a_colon(values[name], flag_of(name))
                [values[name]] = split_values(text, declared.read, flag_of(name))
        return Conditions(**values)

    def arguments(self, seed: int) -> dict[str, Any]:
        """Return the values and the seed as keyword arguments for `simulate`, checked."""
        return self.conditions().as_dict() | {"seed": seed}


class RunOptionAxes(OptionGroup):
    """The run options of a sweep, with a list of values each: --deadline 10,none."""

    def __init__(self, **texts: str) -> None:
        self._texts = texts

    @classmethod
    def parameters(cls) -> list[Parameter]:
        parameters = []
        for name, declared in RUN_OPTIONS.items():
            if declared.is_optional:
                metavar = f"{declared.metavar}|none,..."
                default = "none"
            elif declared.kind is bool:
                metavar = SWITCH_VALUES
                default = "off"
            else:
                metavar = f"{declared.metavar},..."
                default = f"{declared.default:g}"
            parameters.append(_run_option(name, str, metavar, default))
        return parameters

    def arguments(self) -> dict[str, list[Any]]:
        """Return the lists as keyword arguments for `sweep`."""
        axes: dict[str, list[Any]] = {}
        for name, text in self._texts.items():
            declared = RUN_OPTIONS[name]
            if declared.is_optional:
                axes[name] = split_limits(text, flag_of(name))
            elif declared.kind is bool:
                see = "--help: it takes on, off or off,on. Put an INPUT before it"
                axes[name] = split_values(text, declared.read, flag_of(name), see)
            else:
                axes[name] = split_values(text, declared.read, flag_of(name))
        return axes


def _run_option(name: str, kind: Any, metavar: str | None, default: object) -> Parameter:
    """Return what `name: Annotated[kind, option(...)] = default` would be in a signature."""
    flag = option(flag_of(name), RUN_OPTIONS[name].help, metavar, panel="Time and behaviour")
    annotation = Annotated[kind, flag]
    return Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def _with_a_colon(text: str, flag: str) -> str:
    """Return "0.1:0" for "0.1,0". But refuse "0,1", which may be how somebody writes 0.1."""
    if "," in text and "." not in text:
        raise MarketError(
            f"{flag} cannot take {quoted(text)}. Write a decimal with a point, as in 0.1. For the "
            "men's value and the women's, use a colon, as in 0.1:0."
        )
    return text.replace(",", ":")


def split_names(texts: list[str]) -> list[str]:
    """Return the names in an option that may be repeated: --policy da,ada --policy boston."""
    names = []
    for text in texts:
        names += _COMMA_OUTSIDE_BRACKETS.split(text)
    return names


def split_values(text: str, convert: Callable[[str], T], flag: str, see: str = "--help") -> list[T]:
    """Return the values of an option such as --size 256,1024. `see` says where it is described."""
    values = []
    for part in text.split(","):
        try:
            values.append(convert(part.strip()))
        except ValueError:
            raise MarketError(f"{flag} cannot take {quoted(part)}. See {see}.") from None
    return values


def split_limits(text: str, flag: str) -> list[int | None]:
    """Return the values of an option such as --deadline 10,none."""
    return split_values(text, _read_limit, flag)


def _read_limit(text: str) -> int | None:
    if text in ("none", "all"):
        return None
    return int(text)


def check_picture(path: Path | None, force: bool) -> None:
    """Refuse a --plot that could not be saved, before the work."""
    if path is None:
        return
    from market.presentation.plots.style import PICTURE_TYPES

    check_choice(path.suffix.lower(), PICTURE_TYPES, "The ending of --plot")
    check_writable(path, force)
