"""What a sweep consists of: its settings, each market's seed, and each market's rows."""

import hashlib
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from market.errors import MarketError, check_choice, check_fraction, check_whole, quoted
from market.problem.generator import check_shape, random_market
from market.problem.limits import check_capacity
from market.problem.side import SIDES
from market.simulation.counts import COUNTS
from market.simulation.policies import as_policy, share_of
from market.simulation.run import simulate

FORMAT = 1
Row = dict[str, Any]


class Setting(NamedTuple):
    """One point of the grid. For complete lists, `list_length` equals `women`."""

    men: int
    women: int
    correlation: float
    list_length: int
    capacity: int

    @property
    def work(self) -> int:
        """Roughly how long a market takes, in the time of one entry of a complete list."""
        return 10_000 + self.men * min(self.women, 10 * self.list_length)


MEASURES = (*COUNTS, "pairs", "men_rank", "women_rank")
REQUIRED = (*Setting._fields, "seed", "policy", *MEASURES, "propose", "run", "sweep_seed")


class Job(NamedTuple):
    """One market, and the policies still to run on it."""

    setting: Setting
    run: int
    policies: tuple[str, ...]


@dataclass(frozen=True)
class Plan:
    """A checked sweep."""

    settings: tuple[Setting, ...]
    policies: tuple[str, ...]
    runs: int
    seed: int
    propose: str
    curves: bool
    timed: bool

    @property
    def columns(self) -> list[str]:
        """The columns of the rows, in order."""
        return [*REQUIRED, *["met"] * self.curves, *["seconds"] * self.timed, "format"]

    def market_seed(self, setting: Setting, run: int) -> int:
        """Return a seed that depends on nothing else in the grid.

        It has at most 15 digits, which a spreadsheet keeps.
        """
        text = ",".join(map(repr, (self.seed, *setting, run)))
        return int.from_bytes(hashlib.sha256(text.encode()).digest()[:6], "big")

    def jobs(self, done: Mapping[tuple[Setting, str], set[int]]) -> Iterator[Job]:
        """Yield what is left to do, given the runs done for each setting and policy."""
        for setting in self.settings:
            for run in range(self.runs):
                left = tuple(p for p in self.policies if run not in done.get((setting, p), ()))
                if left:
                    yield Job(setting, run, left)

    def rows(self, jobs: list[Job]) -> list[Row]:
        """Draw and solve these markets."""
        return [row for job in jobs for row in self._market_rows(job)]

    def _market_rows(self, job: Job) -> Iterator[Row]:
        seed = self.market_seed(job.setting, job.run)
        market = random_market(**job.setting._asdict(), seed=seed)
        if self.timed:  # so that no policy pays for compiling, or for a cold cache
            simulate(market, "ada", propose=self.propose, engine="compiled")
        shared: Row = {}
        for policy in job.policies:
            start = time.perf_counter()
            result = simulate(market, policy, propose=self.propose, engine="compiled")
            seconds = time.perf_counter() - start
            shared = shared or {f"{side}_rank": round(result.mean_rank(side), 4) for side in SIDES}
            row = {**job.setting._asdict(), **result.counts, **shared}
            row |= {"seed": seed, "policy": policy, "pairs": len(result.positions)}
            row |= {"propose": self.propose, "run": job.run, "sweep_seed": self.seed}
            if self.curves:
                rounds, pairs = np.unique(result.met_rounds, return_counts=True)
                row["met"] = " ".join(map("{}x{}".format, rounds.tolist(), pairs.tolist()))
            if self.timed:
                row["seconds"] = round(seconds, 6)
            yield row | {"format": FORMAT}


def make_plan(grid: Mapping[str, Any], runs: int, seed: int, propose: str, **extras: bool) -> Plan:
    """Check a sweep's options, all of them before any work starts."""
    axes = ("size", "women", "correlation", "list_length", "capacity")
    settings = []
    for size, women, c, length, capacity in product(*(_values(grid[a], a) for a in axes)):
        men, women, length = check_shape(size, size if women is None else women, length)
        c, capacity = check_fraction(c, "The correlation"), check_capacity(capacity, "The capacity")
        settings.append(Setting(men, women, c, min(length or women, women), capacity))
    policies = [as_policy(policy) for policy in _values(grid["policies"], "policies")]
    for policy in policies:
        if share_of(policy) is None:
            raise MarketError(
                f"A sweep uses the compiled engine, which cannot run {type(policy).__name__}. "
                'Loop over simulate(..., engine="agents") instead.'
            )
    return Plan(
        tuple(dict.fromkeys(settings)),
        tuple(dict.fromkeys(policy.name for policy in policies)),
        check_whole(runs, "The number of runs", 1),
        check_whole(seed, "The seed"),
        check_choice(propose, SIDES, "The proposing side"),
        **extras,
    )


def _values(given: Any, what: str) -> list[Any]:
    several = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    values = list(given) if several else [given]
    if not values:
        raise MarketError(f"{what} needs at least one value, not {quoted(given)}.")
    return values
