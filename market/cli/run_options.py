"""A flag for each run option, such as --deadline, built from its field of `Conditions`."""

from inspect import Parameter
from typing import Annotated, Any

from market.cli.groups import OptionGroup, flag_of
from market.cli.options import option, split_limits, split_values
from market.errors import MarketError, quoted
from market.simulation.machinery.conditions import RUN_OPTIONS, Conditions


class RunOptions(OptionGroup):
    """The run options, with one value each."""

    def __init__(self, **values: Any) -> None:
        self._values = values

    @classmethod
    def parameters(cls) -> list[Parameter]:
        parameters = []
        for name, declared in RUN_OPTIONS.items():
            if declared.is_per_side:  # Typer cannot read 0.1:0, so it comes as text
                parameter = _parameter(name, str, declared.metavar, f"{declared.default:g}")
            else:
                kind = declared.kind | None
                parameter = _parameter(name, kind, declared.metavar, declared.default)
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
            else:
                metavar = f"{declared.metavar},..."
                default = f"{declared.default:g}"
            parameters.append(_parameter(name, str, metavar, default))
        return parameters

    def arguments(self) -> dict[str, list[Any]]:
        """Return the lists as keyword arguments for `sweep`."""
        axes: dict[str, list[Any]] = {}
        for name, text in self._texts.items():
            declared = RUN_OPTIONS[name]
            if declared.is_optional:
                axes[name] = split_limits(text, flag_of(name))
            else:
                axes[name] = split_values(text, declared.read, flag_of(name))
        return axes


def _with_a_colon(text: str, flag: str) -> str:
    """Return "0.1:0" for "0.1,0". But refuse "0,1", which may be how somebody writes 0.1."""
    if "," in text and "." not in text:
        raise MarketError(
            f"{flag} cannot take {quoted(text)}. Write a decimal with a point, as in 0.1. For the "
            "men's value and the women's, use a colon, as in 0.1:0."
        )
    return text.replace(",", ":")


def _parameter(name: str, kind: Any, metavar: str, default: object) -> Parameter:
    """Return what `name: Annotated[kind, option(...)] = default` would be in a signature."""
    flag = option(flag_of(name), RUN_OPTIONS[name].help, metavar, panel="Time and behaviour")
    annotation = Annotated[kind, flag]
    return Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
