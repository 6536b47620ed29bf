"""Letting a command take a group of options as one parameter.

Typer makes a flag of each parameter of a function. So `def run(prices: Prices)` is shown to Typer
as `def run(proposal_price, direct_price, ...)`, and the values are gathered into a `Prices` again.
"""

import functools
import inspect
from collections.abc import Callable, Collection
from typing import Any, ClassVar, get_args

from typer.models import ArgumentInfo, ParameterInfo

from market.errors import MarketError, joined


class OptionGroup:
    """Options that several commands share. Most are dataclasses, with a field for each."""

    footer: ClassVar[str | None] = None  # ends the --help of each command that takes the group

    @classmethod
    def parameters(cls) -> list[inspect.Parameter]:
        """Return the options as Typer reads them. The class is called with their values."""
        return list(inspect.signature(cls).parameters.values())

    def refuse(self, names: Collection[str], needs: str) -> None:
        """Raise "--capacity can only be used with NEEDS." if any of these fields was set.

        To ignore the option would give a plausible answer to a question that was not asked.
        """
        flags = []
        for parameter in self.parameters():
            if parameter.name not in names:
                continue
            value = getattr(self, parameter.name)
            # An option that may be repeated can come as an empty list.
            if value != parameter.default and value != []:
                flags.append(flag_of(parameter.name))
        if flags:
            raise MarketError(f"{joined(flags)} can only be used with {needs}.")


def flag_of(name: str) -> str:
    """Return the flag for a Python name: --list-length for list_length."""
    return "--" + name.replace("_", "-")


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Return the command with each group of options spelt out in its signature."""
    groups: dict[str, type[OptionGroup]] = {}  # such as {"prices": Prices}
    own: list[inspect.Parameter] = []  # the command's other parameters
    shared: list[inspect.Parameter] = []  # the members of all its groups
    for name, parameter in inspect.signature(command).parameters.items():
        if _is_group(parameter.annotation):
            group = parameter.annotation
            groups[name] = group
            shared += group.parameters()
        else:
            own.append(parameter)

    # Typer calls this, with a value for every flag.
    @functools.wraps(command)
    def gathered(**values: Any) -> None:
        for name, group in groups.items():
            members = {}
            for member in group.parameters():
                members[member.name] = values.pop(member.name)
            values[name] = group(**members)
        command(**values)

    # INPUT comes before a command's own arguments, but in --help its own options come first.
    shared_arguments = [parameter for parameter in shared if _is_argument(parameter)]
    shared_options = [parameter for parameter in shared if not _is_argument(parameter)]
    parameters = shared_arguments + own + shared_options

    # Only by keyword may a required parameter follow one that has a default.
    by_keyword = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in parameters]
    gathered.__signature__ = inspect.Signature(by_keyword)  # type: ignore[attr-defined]
    gathered.__annotations__ = {parameter.name: parameter.annotation for parameter in by_keyword}
    return gathered


def footer_of(command: Callable[..., None]) -> str | None:
    """Return the lines that end a command's --help, if one of its groups has any."""
    for parameter in inspect.signature(command).parameters.values():
        if _is_group(parameter.annotation) and parameter.annotation.footer:
            return parameter.annotation.footer
    return None


def declaration(parameter: inspect.Parameter) -> ParameterInfo:
    """Return the second half of a parameter's `Annotated[int, option(...)]`."""
    _, declared = get_args(parameter.annotation)
    return declared


def _is_argument(parameter: inspect.Parameter) -> bool:
    return isinstance(declaration(parameter), ArgumentInfo)


def _is_group(annotation: object) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, OptionGroup)
