"""A side whose people all have the same list, which is stored once."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from market.problem.limits import check_size
from market.problem.side import Array, Name, Side


class SharedSide(Side):
    """One merit order or lottery for everybody.

    What looks up ranks or rows needs only `order`. `entries` copies it out for everything else.
    """

    order: Array
    order_levels: Array | None

    def __init__(
        self,
        label: str,
        names: Sequence[Name],
        others: Sequence[Name],
        order: Array,
        capacities: Array,
        levels: Array | None,
        tie_rule: str,
    ) -> None:
        offsets = np.arange(len(names) + 1) * len(order)
        for array in (order, offsets, capacities):
            array.flags.writeable = False
        vars(self).update(label=label, names=names, others=others, capacities=capacities)
        vars(self).update(offsets=offsets, order=order, order_levels=levels, tie_rule=tie_rule)

    @cached_property
    def entries(self) -> Array:
        check_size(self.label, len(self), self.size)
        entries = np.tile(self.order, len(self))
        entries.flags.writeable = False
        return entries

    @cached_property
    def levels(self) -> Array | None:
        return self._levels_at(np.arange(self.size))

    @cached_property
    def _ranks(self) -> Array:
        ranks = np.zeros(len(self.others), np.int64)
        ranks[self.order] = np.arange(1, len(self.order) + 1)
        return ranks

    def row(self, position: int) -> Array:
        return self.order

    def ranks(self, people: Array, partners: Array) -> Array:
        return self._ranks[partners]

    @property
    def has_ties(self) -> bool:
        return self.order_levels is not None

    def best_tied(self, people: Array, ranks: Array) -> Array:
        levels = self.order_levels
        return ranks if levels is None else np.searchsorted(levels, levels[ranks - 1]) + 1

    def keeping(self, kept: Array) -> Side:
        offsets, entries = (
            np.searchsorted(kept, self.offsets),
            self.order[kept % max(len(self.order), 1)],
        )
        levels = self._levels_at(kept)
        return Side(
            self.label,
            self.names,
            self.others,
            offsets,
            entries,
            self.capacities,
            levels,
            self.tie_rule,
        )

    def _levels_at(self, indices: Array) -> Array | None:
        if self.order_levels is None:
            return None
        people, places = np.divmod(indices, len(self.order))
        return people * int(self.order_levels[-1]) + self.order_levels[places]
