"""Keeping `<bool>` out of --help.

Recent Typer shows the Python type of any option that has no metavar, even of a flag that takes no
value. An empty metavar stops that. It is set here, since Typer declares --help itself.
"""

from typing import TYPE_CHECKING

from typer.core import TyperCommand, TyperGroup, TyperOption

if TYPE_CHECKING:
    from typer._click import Context, Parameter


class Command(TyperCommand):
    """A command whose flags show no type."""

    def get_params(self, ctx: "Context") -> list["Parameter"]:
        return _with_bare_flags(super().get_params(ctx))


class Program(TyperGroup):
    """The same for `market` itself."""

    def get_params(self, ctx: "Context") -> list["Parameter"]:
        return _with_bare_flags(super().get_params(ctx))


def _with_bare_flags(parameters: list["Parameter"]) -> list["Parameter"]:
    for parameter in parameters:
        if isinstance(parameter, TyperOption) and parameter.is_flag:
            parameter.metavar = ""
    return parameters
