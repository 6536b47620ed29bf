"""The mechanisms that a sweep takes beside policies, and what cannot go with them.

Here a *mechanism* is one that only `assign` runs, such as TTC. It gives pairs, but has no messages
or rounds to count. DA and Boston are policies, although `assign` runs them too.
"""

from collections.abc import Iterator

from market.errors import MarketError, joined
from market.mechanisms.assign import MECHANISMS
from market.mechanisms.schools import check_students
from market.problem.market import Market
from market.simulation.machinery.policy_names import built_in_named
from market.sweeps.markets import Markets, market_seed

MECHANISM_NAMES = tuple(name for name in MECHANISMS if built_in_named(name) is None)


def mechanism_named(spec: object) -> str | None:
    """Return "ttc" for "TTC", and so on. A user's own policy is no mechanism, whatever its name."""
    if not isinstance(spec, str):
        return None
    name = spec.strip().lower()
    if name in MECHANISM_NAMES:
        return name
    return None


def check_run_settings(mechanisms: list[str], sides: list[str], in_use: list[str]) -> None:
    """Refuse what changes how a run is played. `in_use` names such arguments of `sweep`."""
    names = joined(mechanisms)
    if "women" in sides:
        raise MarketError(
            f"The women cannot propose under {names}, where the men are the students and the women "
            f"the schools. Let the men propose, or leave out {names}."
        )
    if in_use:
        options = joined(in_use)
        raise MarketError(
            f"No rounds are played under {names}, so {options} cannot apply. Leave out {options}, "
            f"or give {names} a separate sweep."
        )


def check_markets(mechanisms: list[str], markets: Markets, sweep_seed: int) -> None:
    """Refuse markets with wages, or with a student who has several places."""
    names = joined(mechanisms)
    for market in _typical_markets(markets, sweep_seed):
        if market.has_wages:
            raise MarketError(
                f"Markets with wages have no preference lists for {names} to go by. "
                f"Sweep markets of lists, or leave out {names}."
            )
        try:
            check_students(market)
        except MarketError as error:
            raise MarketError(f"{error} Give each one place, or leave out {names}.") from None


def _typical_markets(markets: Markets, sweep_seed: int) -> Iterator[Market]:
    """Yield enough markets to tell what kind a sweep will draw."""
    if markets.built_in:  # these have lists, and one place for each man
        return
    if markets.resampled is not None:
        yield markets.resampled
        return
    for setting in markets.settings:
        seed = market_seed(sweep_seed, markets.seeded_part(setting), run=0)
        try:
            market = markets.draw(**setting, seed=seed)
        except Exception:  # the sweep will say where it failed, and keep the rows before it
            return
        if isinstance(market, Market):
            yield market
