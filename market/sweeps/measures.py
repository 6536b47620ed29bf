"""Measures: functions from a result to a number, or to several, each of which gets a column."""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from market.costs.outcomes import count_outcome, has_outcome
from market.costs.prices import Costs
from market.errors import MarketError, check_choice, counted, joined, quoted
from market.problem.matching import Matching
from market.simulation.wages.result import WageResult
from market.sweeps.columns import Row, check_column

Function = Callable[[Any], Any]  # it gets a policy's `Result`, or a mechanism's `Assignment`
# What `sweep` takes. A dictionary goes from a name, or a tuple of names, to a function or a usual
# measure. Its types are loose, since mypy cannot infer them for a dictionary that has both kinds.
Measures = str | Function | Iterable[str | Function] | Mapping[Any, object] | None

USUAL: dict[str, Function] = {
    "blocking_pairs": lambda result: count_outcome(result, "blocking_pairs"),
    "first_choices": lambda result: np.count_nonzero(result.pair_ranks["men"] == 1),
    "unmatched": lambda result: count_outcome(result, "unmatched"),
    "unmatched_men": lambda result: len(result.unmatched_positions("men")),
    "unmatched_women": lambda result: len(result.unmatched_positions("women")),
    "surplus": lambda result: _with_wages(result).surplus,
    "mean_wage": lambda result: _with_wages(result).mean_wage,
}
_HOW_TO_NAME_SEVERAL = 'For several numbers, name each one: measures={("a", "b"): function}.'


@dataclass(frozen=True)
class Measure:
    """A function of a result, with the columns that it fills."""

    name: str | tuple[str, ...]  # a tuple, even of one, if the function returns several numbers
    function: Function

    @property
    def columns(self) -> tuple[str, ...]:
        """The name of each of its numbers."""
        if isinstance(self.name, tuple):
            return self.name
        return (self.name,)

    def cells(self, result: Matching) -> Row:
        """Call the function once, and return a plain number for each column."""
        returned = self.function(result)
        if isinstance(self.name, tuple):
            return _several_numbers(returned, self.name)
        return {self.name: _one_number(returned)}


def make_measures(spec: Measures) -> tuple[Measure, ...]:
    """Return measures from the usual ones' names, functions, or a dictionary of either."""
    measures = []
    columns: list[str] = []
    for name, function in _with_names(spec):
        if not callable(function):
            usual_name = check_choice(function, list(USUAL), "A measure that is no function")
            function = USUAL[usual_name]
        measure = Measure(name, function)
        if not measure.columns:
            raise MarketError(f"A measure's tuple of names is empty. {_HOW_TO_NAME_SEVERAL}")

        for column in measure.columns:
            check_column(column, "A measure")
            if column in columns and isinstance(spec, Mapping):
                raise MarketError(f"Two measures are called {column}. Rename one.")
            if column in columns or column == "<lambda>":
                raise MarketError("Give each measure a name of its own: measures={name: function}.")
            columns.append(column)
        measures.append(measure)
    return tuple(measures)


def with_priced_outcomes(names: list[str], costs: Costs) -> list[str]:
    """Return these names of usual measures, and any more that the prices need."""
    needed = [measure for measure in costs.outcome_prices if not has_outcome(names, measure)]
    return names + needed


def _with_names(spec: Measures) -> list[tuple[Any, object]]:
    """Return each measure after its name, as yet unchecked. A function has a name of its own."""
    if spec is None:
        return []
    if isinstance(spec, Mapping):
        return list(spec.items())
    if isinstance(spec, str) or not isinstance(spec, Iterable):
        spec = [spec]
    return [(getattr(measure, "__name__", measure), measure) for measure in spec]


# The errors below follow "The measure ... failed at ...: ".


def _with_wages(result: Matching) -> WageResult:
    if not isinstance(result, WageResult):
        raise MarketError("it needs a market with wages, such as random_wage_market draws.")
    return result


def _one_number(returned: object) -> int | float:
    number = _as_number(returned)
    if number is None:
        message = f"it must return one number, not {quoted(returned)}."
        if isinstance(returned, Mapping | tuple | list):
            message += f" {_HOW_TO_NAME_SEVERAL}"
        raise MarketError(message)
    return number


def _several_numbers(returned: object, names: tuple[str, ...]) -> Row:
    cells = {}
    for name, value in zip(names, _in_order(returned, names), strict=True):
        number = _as_number(value)
        if number is None:
            raise MarketError(f"its {name} must be one number, not {quoted(value)}.")
        cells[name] = number
    return cells


def _in_order(returned: object, names: tuple[str, ...]) -> list[object]:
    """Return a value for each name, from a dictionary, a tuple or a list."""
    if hasattr(returned, "_asdict"):  # a named tuple goes by its names, and not by their order
        returned = returned._asdict()
    if isinstance(returned, Mapping):
        missing = [quoted(name) for name in names if name not in returned]
        extra = [quoted(key) for key in returned if key not in names]
        faults = []
        if missing:
            faults.append(f"lacks {joined(missing)}")
        if extra:
            faults.append(f"also has {joined(extra)}")
        if faults:
            raise MarketError(
                f"its dictionary must have just those keys, but it {', and '.join(faults)}."
            )
        return [returned[name] for name in names]

    wanted = counted(len(names), "number")
    if not isinstance(returned, tuple | list):
        raise MarketError(
            f"it must return a dictionary, tuple or list of {wanted}, not {quoted(returned)}."
        )
    if len(returned) != len(names):
        raise MarketError(f"it must return {wanted}, one for each name, not {len(returned):,}.")
    return list(returned)


def _as_number(value: object) -> int | float | None:
    """Return a plain number, or None for what is no number. True counts as 1, and None as NaN."""
    if isinstance(value, numbers.Integral | np.bool_):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value)
    if value is None:
        return math.nan
    return None
