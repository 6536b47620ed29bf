"""Where a sweep's markets come from: the settings, each market's seed, and what draws it."""

import hashlib
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from market.errors import MarketError, check_fraction, is_number, joined, one_or_more, quoted
from market.generators.correlated import check_shape, for_each_side, random_market
from market.generators.resampling import lottery_of, refuse_owners, resample
from market.generators.wages import random_wage_market
from market.problem.limits import check_capacity
from market.problem.market import Market, has_typed_ties
from market.problem.ties import lists_of
from market.progress import to_stderr
from market.sweeps.columns import GENERATOR, Row, as_value, check_column, distinct

MarketSource = Market | Callable[..., Market]

# The arguments of `sweep` that describe random markets. The last one varies fastest in the grid.
_RANDOM_DEFAULTS = {
    "size": None,
    "women": None,
    "correlation": 0.0,
    "women_correlation": None,
    "list_length": None,
    "capacity": 1,
}
_SEED_BYTES = 6  # so a seed has at most 15 digits, which a spreadsheet keeps

# For the progress bar, a market's effort is counted in entries of complete lists.
_LEAST_EFFORT = 10_000  # what even a tiny market takes
_EFFORT_PER_SHORT_ENTRY = 10  # an entry of a short list takes this many times as long
_DIGITS = 16
_SAME_ON_ANY_MACHINE = "<i4"  # 32-bit integers, low byte first


@dataclass(frozen=True)
class Markets:
    """A sweep's settings, and the function that draws a market: `draw(**setting, seed=seed)`."""

    settings: tuple[Row, ...]
    draw: Callable[..., Market]
    fingerprint: str | None = None  # of the market that is resampled, if there is one
    resampled: Market | None = None  # that market itself

    @property
    def built_in(self) -> bool:
        """Whether these are `random_market`'s."""
        return self.draw is _draw_random

    @property
    def columns(self) -> tuple[str, ...]:
        """The names in a setting, which are the same for all of them."""
        return tuple(self.settings[0])

    def seeded_part(self, setting: Row) -> Row:
        """Return the settings that a market's seed follows. A wage step changes no value."""
        if self.draw is random_wage_market:
            return without_step(setting)  # so that all steps are tried on the same markets
        return setting

    def effort(self, setting: Row) -> int:
        """Return roughly how long a market takes, for the progress bar."""
        if not self.built_in:
            return 1
        per_man = min(setting["women"], _EFFORT_PER_SHORT_ENTRY * setting["list_length"])
        return _LEAST_EFFORT + setting["men"] * per_man


def without_step(setting: Row) -> Row:
    """Return a wage market's setting, less its step."""
    return {name: value for name, value in setting.items() if name != "step"}


def market_seed(sweep_seed: int, setting: Row, run: int) -> int:
    """Return a market's seed. It stays the same when other settings join the grid.

    Saved sweeps and worksheets rest on these seeds, so the text that is hashed must never change.
    """
    setting = dict(setting)
    if setting.get("women_correlation") == setting.get("correlation"):
        setting.pop("women_correlation", None)  # spelling out the default gives the same markets

    parts: list[object]
    if tuple(setting) == GENERATOR and is_number(setting["correlation"]):
        # `random_market`'s settings go by their values alone.
        setting["correlation"] = float(setting["correlation"])
        parts = list(setting.values())
    else:
        parts = [(name, _canonical(setting[name])) for name in sorted(setting)]

    text = ",".join(repr(part) for part in [sweep_seed, *parts, run])
    digest = hashlib.sha256(text.encode()).digest()
    return int.from_bytes(digest[:_SEED_BYTES], "big")


def _canonical(value: object) -> object:
    """Make 1 and 1.0 one setting, as they are in a column."""
    if isinstance(value, tuple):
        return tuple(_canonical(part) for part in value)
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value


def choose_markets(
    source: MarketSource | None, vary: Mapping[str, Any] | None, random_options: Row
) -> Markets:
    """Return a sweep's markets. `random_options` has `size` and the like, or None for each."""
    given = {name: values for name, values in random_options.items() if values is not None}
    if source is None:
        if vary is not None:
            raise MarketError("vary gives the settings of your own function. Pass it as market=.")
        if "size" not in given:
            raise MarketError("Say which markets: a size, or market= a function or a Market.")
        return _random_markets(given)

    if given:
        raise MarketError(
            f"{joined(given)} would be ignored, since market= draws the markets. "
            "Give your function's settings as vary={name: values}."
        )
    if isinstance(source, Market):
        if vary is not None:
            raise MarketError("Resamples have no settings to vary. Pass a function as market=.")
        if source.has_wages:
            raise MarketError(
                "A market with wages cannot be resampled. Pass a function that draws one, as in "
                'sweep(market=random_wage_market, vary={"men": 30}).'
            )
        return _resamples(source)

    if vary is None:
        vary = {}
    return _users_markets(source, vary)


def with_pairs_as_lists(axes: Mapping[str, Any]) -> Row:
    """Make two settings of a tuple that a generator would take for the two sides', and say so."""
    listed = dict(axes)
    for name in ("correlation", "dispersion"):
        if is_a_pair(axes.get(name)) and axes.get(f"women_{name}") is None:
            first, second = axes[name]
            listed[name] = [first, second]
            to_stderr(
                f"Note: {name}=({first}, {second}) is two settings, each for both sides, like "
                f"[{first}, {second}]. For the men's and the women's, write [({first}, {second})]."
            )
    return listed


def is_a_pair(values: object) -> bool:
    """Whether this is a tuple of two numbers."""
    return isinstance(values, tuple) and len(values) == 2 and all(map(is_number, values))


def combinations(axes: Mapping[str, list[Any]]) -> list[Row]:
    """Turn {"a": [1, 2], "b": [3]} into [{"a": 1, "b": 3}, {"a": 2, "b": 3}]."""
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


# Random markets


def _random_markets(given: Row) -> Markets:
    options = _RANDOM_DEFAULTS | with_pairs_as_lists(given)
    axes = {name: one_or_more(values, name) for name, values in options.items()}

    by_values = {}  # two points may come to one setting, as lists of 50 and of 60 do with 9 women
    for point in combinations(axes):
        setting = _random_setting(**point)
        by_values[tuple(setting.values())] = setting
    settings = tuple(by_values.values())

    sides_differ = any(
        setting["correlation"] != setting["women_correlation"] for setting in settings
    )
    if "women_correlation" not in given and not sides_differ:
        for setting in settings:
            del setting["women_correlation"]
    return Markets(settings, _draw_random)


def _random_setting(
    size: int,
    women: int | None,
    correlation: float | tuple[float, float],
    women_correlation: float | None,
    list_length: int | None,
    capacity: int,
) -> Row:
    """Return one point of the grid, checked and with its defaults filled in."""
    men, women, list_length = check_shape(size, women, list_length)
    if women_correlation is not None and isinstance(correlation, tuple | list):
        raise MarketError("Give pairs of correlations or women_correlation, not both.")
    his_correlation, her_correlation, _ = for_each_side(correlation, "correlation")
    if women_correlation is not None:
        her_correlation = check_fraction(women_correlation, "The women's correlation")
    return {
        "men": men,
        "women": women,
        "correlation": his_correlation,
        "women_correlation": her_correlation,
        "list_length": list_length,
        "capacity": check_capacity(capacity, "The capacity"),
    }


def _draw_random(correlation: float, women_correlation: float | None = None, **rest: Any) -> Market:
    if women_correlation is None:
        women_correlation = correlation
    return random_market(correlation=(correlation, women_correlation), **rest)


# Resamples of one market


def _resamples(market: Market) -> Markets:
    refuse_owners(market)
    setting = {"source": "resamples", "men": len(market.men), "women": len(market.women)}
    if has_typed_ties(market):
        to_stderr("Note: a sweep's ranks and blocking pairs go by the ties as they are broken.")
    lottery = lottery_of(market)
    if lottery:
        setting["ties"] = lottery
    elif "lotter" in market.description:  # "lottery" or "lotteries"
        to_stderr(
            "Warning: this market was saved after a lottery had broken its ties, so all its "
            "resamples share that lottery and the intervals are too narrow. Use the original files."
        )
    return Markets((setting,), partial(_draw_resample, market), fingerprint(market), market)


def _draw_resample(market: Market, seed: int, ties: str = "listed", **_labels: object) -> Market:
    """Draw a resample. The setting's `source`, `men` and `women` only label the rows."""
    return resample(market, seed, ties=ties)


# Markets from the user's function


def _users_markets(draw: object, vary: object) -> Markets:
    if not callable(draw):
        raise MarketError(
            f"market= takes a function of settings and a seed, or a Market, not {quoted(draw)}."
        )
    if not isinstance(vary, Mapping):
        raise MarketError(f"vary takes {{name: values}}, not {quoted(vary)}.")
    for name in vary:
        check_column(name, "A setting")
    vary = with_pairs_as_lists(vary)
    try:
        inspect.signature(draw).bind(**vary, seed=0)  # tries the arguments, and calls nothing
    except TypeError as error:
        wanted = ", ".join([*vary, "seed"])
        raise MarketError(f"The market function must take ({wanted}) by name: {error}.") from None

    axes = {}
    for name in vary:
        values = one_or_more(vary[name], name)
        axes[name] = distinct(as_value(value, f"A value of {name}") for value in values)
    return Markets(tuple(combinations(axes)), draw)


def fingerprint(market: Market) -> str:
    """Return a code for the names, lists, ties and capacities. How a lottery fell is left out."""
    digest = hashlib.sha256()
    for side in market.sides():
        had_lottery = side.tie_rule != "listed"
        lists = lists_of(side, with_ties=had_lottery)
        entries = lists.entries
        if lists.tied.any():  # undo the lottery, by putting each tie in order of position
            levels = np.cumsum(~lists.tied)
            entries = entries[np.lexsort((entries, levels))]
        digest.update(ascii(list(side.names)).encode())
        for numbers in (lists.offsets, entries, lists.tied, side.capacities):
            digest.update(numbers.astype(_SAME_ON_ANY_MACHINE).tobytes())
    return "x" + digest.hexdigest()[:_DIGITS]  # the letter keeps a spreadsheet from seeing a number
