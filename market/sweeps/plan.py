"""A checked sweep: the columns that its rows will have, and the jobs that will give them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from market.costs.like_with_like import LIKE_DA
from market.costs.prices import FORMAT_WITH_RECALLS
from market.errors import MarketError
from market.simulation.policies import ADA, DA, Margin, Partial
from market.simulation.records.counts import ALL_COUNTS, COUNTS, RECALL_COUNTS
from market.sweeps.columns import (
    FINGERPRINT,
    FORMAT_WITH_MECHANISMS,
    GENERATOR,
    RANKS,
    RUN_SETTINGS,
    distinct,
    judgements_for,
)
from market.sweeps.markets import Markets, market_seed
from market.sweeps.measures import Measure
from market.sweeps.variants import AnyVariant, MechanismVariant, Variant

# The runs that are done, by (setting's index, variant's index). {(0, 1): {0, 1, 2}} says that the
# second variant has been run on the first three markets of the first setting.
Done = Mapping[tuple[int, int], set[int]]

_IN_FORMAT_1 = (DA, ADA, Partial, Margin)  # earlier releases refuse any other policy there


class Job(NamedTuple):
    """One market, and the variants still to run on it."""

    setting_index: int  # in `plan.markets.settings`
    run: int  # the market's number within that setting
    variant_indices: tuple[int, ...]  # in `plan.variants`


@dataclass(frozen=True)
class Plan:
    """Everything that decides a sweep's rows."""

    markets: Markets
    variants: tuple[AnyVariant, ...]
    measures: tuple[Measure, ...]
    runs: int
    seed: int
    curves: bool
    timed: bool

    def __post_init__(self) -> None:
        for name in self.measure_columns:
            if name in self.markets.columns:
                raise MarketError(f"{name} is both a setting and a measure. Rename one.")
        for name in [*self.markets.columns, *self.measure_columns]:
            if name in self.variant_columns:
                raise MarketError(
                    f"{name} is an option of this sweep, and also a setting or a measure of "
                    "yours. Rename yours."
                )
            if name in RECALL_COUNTS and "recall" in self.variant_columns:
                raise MarketError(
                    f"With recall the rows count {name}, and that is also a setting or a measure "
                    "of yours. Rename yours."
                )

    @property
    def policy_variants(self) -> list[Variant]:
        """The variants that are not mechanisms."""
        return [variant for variant in self.variants if isinstance(variant, Variant)]

    @property
    def mechanisms(self) -> list[str]:
        """The mechanisms among the variants, such as "ttc"."""
        variants = [variant for variant in self.variants if isinstance(variant, MechanismVariant)]
        return distinct(variant.mechanism for variant in variants)

    @property
    def variant_columns(self) -> list[str]:
        """The columns that name a variant, which are the same for all of them."""
        return list(self.variants[0].cells)

    @property
    def measure_columns(self) -> list[str]:
        """The columns that the user's measures fill."""
        columns: list[str] = []
        for measure in self.measures:
            columns += measure.columns
        return columns

    @cached_property
    def format(self) -> int:
        """The number of the rows' format: the first wherever that will do. See `columns.py`."""
        if self.mechanisms:
            return FORMAT_WITH_MECHANISMS
        if "recall" in self.variant_columns:
            return FORMAT_WITH_RECALLS
        usual_markets = self.markets.built_in and self.markets.columns == GENERATOR
        usual_columns = self.variant_columns == ["propose", "policy"] and not self.measures
        policies = [variant.policy for variant in self.policy_variants]
        usual_policies = all(type(policy) in _IN_FORMAT_1 for policy in policies)
        if usual_markets and usual_columns and usual_policies:
            return 1
        return 2

    @property
    def counts(self) -> tuple[str, ...]:
        """The counts that every row has."""
        return ALL_COUNTS if self.format == FORMAT_WITH_RECALLS else COUNTS

    @cached_property
    def columns(self) -> list[str]:
        """The columns of the rows, in order. Settings come before `seed`."""
        columns = list(self.markets.columns)
        for name in RUN_SETTINGS:
            if name in self.variant_columns and name != "propose":
                columns.append(name)

        columns += ["seed", "policy"]
        if "built_in" in self.variant_columns:
            columns.append("built_in")

        columns += [*self.counts, "pairs", *RANKS]
        if self.format > 1:
            columns.append("finished")
        columns += self.measure_columns

        columns += ["propose", "run", "sweep_seed"]
        if self.curves:
            columns.append("met")
        if self.timed:
            columns.append("seconds")
        columns += self.checks
        columns.append("format")
        return columns

    @cached_property
    def judgements(self) -> list[str]:
        """Whichever columns this sweep needs to set its policies' runs beside DA's."""
        judgements = judgements_for(self.variant_columns)
        if not judgements and not all(variant.finds_das_pairs for variant in self.policy_variants):
            judgements.append(LIKE_DA)
        return judgements

    @cached_property
    def checks(self) -> list[str]:
        """Whichever safeguard columns this sweep needs. An older file may lack them."""
        checks = list(self.judgements)
        if self.markets.fingerprint:
            checks.append(FINGERPRINT)
        return checks

    @property
    def compiled(self) -> bool:
        """Whether all the work is in compiled code, which threads can share."""
        if not self.markets.built_in or self.measures or self.mechanisms:
            return False
        return all(variant.engine == "compiled" for variant in self.policy_variants)

    def code_of(self, variant: AnyVariant) -> list[object]:
        """Return the functions and objects that go into a variant's rows."""
        used: list[object] = [measure.function for measure in self.measures]
        if self.markets.resampled is None:  # which has a fingerprint of its own
            used.append(self.markets.draw)
        if isinstance(variant, Variant):
            used += [variant.policy, variant.strategy, *variant.classes.as_dict().values()]
        return [thing for thing in used if thing is not None]

    def market_seed(self, setting_index: int, run: int) -> int:
        """Return the seed of a market, which also seeds the runs on it."""
        setting = self.markets.seeded_part(self.markets.settings[setting_index])
        return market_seed(self.seed, setting, run)

    def jobs(self, done: Done) -> Iterator[Job]:
        """Yield what is left to do."""
        for setting_index in range(len(self.markets.settings)):
            runs_done = self._runs_done(setting_index, done)
            for run in range(self.runs):
                variants_left = [index for index, runs in enumerate(runs_done) if run not in runs]
                if variants_left:
                    yield Job(setting_index, run, tuple(variants_left))

    def effort(self, job: Job) -> int:
        """Return how far a job moves the progress bar."""
        return self.markets.effort(self.markets.settings[job.setting_index])

    def effort_left(self, done: Done) -> int:
        """Return the effort of all the jobs left, without listing what may be billions of them."""
        total = 0
        for setting_index, setting in enumerate(self.markets.settings):
            done_by_every_variant = set.intersection(*self._runs_done(setting_index, done))
            markets_left = self.runs - len(done_by_every_variant)
            total += markets_left * self.markets.effort(setting)
        return total

    def _runs_done(self, setting_index: int, done: Done) -> list[set[int]]:
        """Return, for each variant in turn, the runs that it has done at this setting."""
        return [done.get((setting_index, index), set()) for index in range(len(self.variants))]
