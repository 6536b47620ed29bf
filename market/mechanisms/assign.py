"""Running a mechanism by name.

To add a mechanism, write a function from a market to an `Assignment`, as `serial.py` does, and give
it a row in `MECHANISMS`. For `trace` to tell its steps, see `presentation/text/mechanism_steps.py`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from market.errors import MarketError, check_choice
from market.mechanisms.eada import eada
from market.mechanisms.least_rank import LEAST_RANK, least_rank
from market.mechanisms.schools import check_students
from market.mechanisms.serial import serial
from market.mechanisms.ttc import ttc
from market.problem.market import Market
from market.problem.matching import Matching
from market.problem.side import SIDES, Name
from market.progress import progress_bar
from market.simulation.run import simulate

_MOST_ENTRIES_OF_HOUSES = 1_000_000  # beyond this, their lists are not written out for a run


class Mechanism(NamedTuple):
    """A way to assign students to schools."""

    label: str  # its name in tables and plots
    run: Callable[..., Matching]  # takes the market, and then its options by keyword
    options: tuple[str, ...] = ()  # which of "order", "seed" and "policy" it takes
    several_places: bool = False  # whether a student may have more than one place


def _run_policy(market: Market, policy: str) -> Matching:
    if not market.housing or market.women.size <= _MOST_ENTRIES_OF_HOUSES:
        return simulate(market, policy, engine="auto")
    # A house lists everybody, but deals only with those who list it. The rest change no message.
    result = simulate(market.drop_unreturned(), policy, engine="auto")
    return replace(result, market=market)


MECHANISMS = {
    "da": Mechanism("DA", partial(_run_policy, policy="da"), several_places=True),
    "ada": Mechanism("ADA", partial(_run_policy, policy="ada"), several_places=True),
    "boston": Mechanism("Boston", partial(_run_policy, policy="boston")),
    "adaptive-boston": Mechanism("Adaptive Boston", partial(_run_policy, policy="adaptive-boston")),
    "serial": Mechanism("Serial", serial, options=("order", "seed")),
    "ttc": Mechanism("TTC", ttc),
    "eada": Mechanism("EADA", eada, options=("policy",)),
    LEAST_RANK: Mechanism("Least rank", least_rank, options=("seed",)),
}
LABELS = {name: mechanism.label for name, mechanism in MECHANISMS.items()}


def check_mechanism(name: object) -> str:
    """Return a mechanism's name, or refuse it."""
    if isinstance(name, str):
        name = name.strip().lower()
    return check_choice(name, list(MECHANISMS), "The mechanism")


def check_proposers(mechanism: str, propose: str) -> None:
    """Refuse to have the women propose, unless the mechanism is DA or ADA."""
    check_choice(propose, SIDES, "The side that proposes")
    if propose != "men" and mechanism not in ("da", "ada"):
        raise MarketError("--propose is only for the mechanisms da and ada.")


def outcome_of(
    market: Market, mechanism: str, propose: str, order: Iterable[Name] | None, seed: int | None
) -> Matching:
    """Run a mechanism. Unlike `assign`, it lets the women propose under DA and ADA."""
    check_proposers(mechanism, propose)
    if propose == "men":
        return assign(market, mechanism, order=order, seed=seed)
    return simulate(market, mechanism, propose=propose, engine="auto")


@progress_bar("Assigning")
def assign(
    market: Market,
    mechanism: str = "da",
    *,
    order: Iterable[Name] | None = None,
    seed: int | None = 0,
    policy: str = "da",
) -> Matching:
    """Assign students to schools by a mechanism.

    Parameters
    ----------
    market : Market
        The men are the students. The women are the schools, and their lists are priorities.
    mechanism : str, default "da"
        "da", "ada", "boston", "adaptive-boston", "serial" (serial dictatorship), "ttc" (top trading
        cycles), "eada" (efficiency-adjusted DA, with everybody consenting) or "least-rank" (as many
        students as can be placed, at the least sum of their ranks).
    order : iterable of names, optional
        For "serial": every student once, in the order in which they pick.
    seed : int or None, default 0
        For "serial" with no `order`: seeds the lottery that draws one. For "least-rank": seeds the
        one that picks among equally good matchings. With None, a seed is chosen and kept as the
        outcome's `run_seed`.
    policy : str, default "da"
        For "eada": what it reruns. DA, ADA, Partial, Margin and Standing all give the same pairs.

    Returns
    -------
    Matching
        Under DA, ADA and the Boston mechanisms it is a `Result`, as from `simulate`. Under "serial"
        it also has the `order`, and under "eada" each run's counts in `reruns`.

    Raises
    ------
    MarketError
        If the mechanism is unknown, if the order or the policy is wrong or not for this mechanism,
        if a student has several places under anything but "da" and "ada", or if the market is too
        large for "least-rank".

    References
    ----------
    Gale and Shapley (1962), "College admissions and the stability of marriage", American
    Mathematical Monthly 69. For DA.

    Abdulkadiroglu and Sonmez (2003), "School choice: a mechanism design approach", American
    Economic Review 93. For Boston, serial dictatorship and TTC.

    Tang and Yu (2014), "A new perspective on Kesten's school choice with consent idea", Journal of
    Economic Theory 154. For EADA.

    Examples
    --------
    >>> from market import Market, assign
    >>> students = {"al": ["xi", "yo"], "bo": ["xi", "yo"]}
    >>> schools = {"xi": ["bo", "al"], "yo": ["al", "bo"]}
    >>> market = Market(students, schools)
    >>> assign(market, "ttc").pairs
    [('al', 'yo'), ('bo', 'xi')]
    >>> assign(market, "serial", order=["al", "bo"]).pairs
    [('al', 'xi'), ('bo', 'yo')]
    """
    chosen = MECHANISMS[check_mechanism(mechanism)]
    stray_order = order is not None and "order" not in chosen.options
    stray_policy = policy != "da" and "policy" not in chosen.options
    if stray_order or stray_policy:
        raise MarketError("An order is only for serial, and a policy to rerun only for eada.")
    if not chosen.several_places:
        check_students(market)
    all_options = {"order": order, "seed": seed, "policy": policy}
    its_options = {name: all_options[name] for name in chosen.options}
    return chosen.run(market, **its_options)
