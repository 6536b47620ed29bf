"""The options that say how tables are read."""

import os
from dataclasses import dataclass, fields
from typing import Annotated, Any

from market.cli.groups import OptionGroup
from market.cli.options import Heading, input_option
from market.errors import MarketError
from market.files.tables.stated import ROLES

_LAYOUT = (
    "What the men's table holds: lists, ranks, scores or long. Add -by-column to one of the first "
    "three if each person has a column."
)
_COLUMN = f"What a column of the men's table is; may be repeated. Roles: {', '.join(ROLES)}."


def _table(flag: str, text: str, metavar: str | None = None) -> Any:
    return input_option(Heading.TABLES, flag, text, metavar)


@dataclass
class TableOptions(OptionGroup):
    """Each field is a flag, and is passed to `read_tables` under its own name."""

    capacities: Annotated[
        str | None,
        _table("--capacities", "The women's places: a table, or one number for all.", "FILE|N"),
    ] = None
    men_capacities: Annotated[
        str | None,
        _table("--men-capacities", "The men's places: a table, or one number for all.", "FILE|N"),
    ] = None
    men_layout: Annotated[
        str | None,
        _table("--men-layout", _LAYOUT, "LAYOUT"),
    ] = None
    women_layout: Annotated[
        str | None,
        _table("--women-layout", "As --men-layout, for the women.", "LAYOUT"),
    ] = None
    men_column: Annotated[
        list[str] | None,
        _table("--men-column", _COLUMN, "ROLE=COLUMN"),
    ] = None
    women_column: Annotated[
        list[str] | None,
        _table("--women-column", "As --men-column, for the women.", "ROLE=COLUMN"),
    ] = None
    capacities_column: Annotated[
        list[str] | None,
        _table("--capacities-column", "As --men-column, for --capacities.", "ROLE=COLUMN"),
    ] = None
    men_header_rows: Annotated[
        int | None,
        _table("--men-header-rows", "Rows before the first man.", "N"),
    ] = None
    women_header_rows: Annotated[
        int | None,
        _table("--women-header-rows", "Rows before the first woman.", "N"),
    ] = None
    capacities_header_rows: Annotated[
        int | None,
        _table("--capacities-header-rows", "Rows before the first capacity.", "N"),
    ] = None
    men_rows: Annotated[
        str | None,
        _table("--men-rows", "Read only these rows as men.", "COLUMN=VALUE"),
    ] = None
    women_rows: Annotated[
        str | None,
        _table("--women-rows", "Read only these rows as women.", "COLUMN=VALUE"),
    ] = None
    men_range: Annotated[
        str | None,
        _table("--men-range", "The men's table is only these cells.", "A1:D40"),
    ] = None
    women_range: Annotated[
        str | None,
        _table("--women-range", "The women's table is only these cells.", "A1:D40"),
    ] = None
    capacities_range: Annotated[
        str | None,
        _table("--capacities-range", "The capacities are only these cells.", "A1:D40"),
    ] = None
    men_reservation: Annotated[
        float | None,
        _table("--men-reservation", "Men find scores up to X unacceptable.", "X"),
    ] = None
    women_reservation: Annotated[
        float | None,
        _table("--women-reservation", "Women find scores up to X unacceptable.", "X"),
    ] = None
    labels: Annotated[
        str | None,
        _table("--labels", "What to call the sides, such as students,schools.", "MEN,WOMEN"),
    ] = None
    skip_unknown: Annotated[
        bool,
        _table("--skip-unknown", "Skip unknown names, with a warning."),
    ] = False

    def table_arguments(self) -> dict[str, Any]:
        """Return the options as `read_tables` takes them."""
        arguments = {name: getattr(self, name) for name in TABLE_OPTIONS}
        arguments["capacities"] = number_or_file(self.capacities)
        arguments["men_capacities"] = number_or_file(self.men_capacities)
        if self.labels is not None:
            arguments["labels"] = _read_labels(self.labels)
        return arguments


TABLE_OPTIONS = [field.name for field in fields(TableOptions)]


def number_or_file(text: str | None) -> float | str | None:
    """Return "2" as a number, unless a file has that name."""
    if not text or os.path.exists(text):
        return text
    try:
        return float(text)
    except ValueError:
        return text  # the name of a missing file, which the reader will refuse


def _read_labels(text: str) -> dict[str, str]:
    if text.count(",") != 1:
        raise MarketError("--labels takes two names, such as students,schools.")
    men, women = text.split(",")
    return {"men": men.strip(), "women": women.strip()}
