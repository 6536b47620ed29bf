"""A Mesa model that is seeded and copied safely on every version of Mesa that we support."""

import numpy as np
from mesa import Agent, Model

from market.errors import MarketError, check_seed
from market.streams import Use, stream

RandomNumbers = np.random.Generator | np.random.BitGenerator | np.random.SeedSequence
Rng = int | RandomNumbers | None


class _Default(int):
    """A number that can be told from the same number given as an argument."""


DEFAULT_SEED = _Default(0)


class SeededModel(Model):
    """Keeps its `seed`, choosing one for None, and numbers its own agents."""

    def __init__(self, seed: int | None, rng: Rng) -> None:
        self.seed = _one_seed(seed, rng)
        # Mesa seeds its `rng` and `random` with this. Given the run's own seed, `rng` would repeat
        # the numbers that drew a random market with that seed.
        mesas_seed = int(stream(self.seed, Use.MODEL).integers(2**63))
        super().__init__(rng=mesas_seed)
        self._last_id = 0

    def register_agent(self, agent: Agent) -> None:
        # Mesa 3.3 numbers agents in a table on the class, which keeps models alive and is not
        # copied with them.
        getattr(Agent, "_ids", {}).pop(self, None)
        self._last_id += 1
        agent.unique_id = self._last_id
        super().register_agent(agent)


def _one_seed(seed: int | None, rng: Rng) -> int:
    """Return the run's seed, from our argument or from Mesa's. As in Mesa, one may be None."""
    if rng is DEFAULT_SEED:
        return check_seed(seed)
    if seed is not DEFAULT_SEED and seed is not None:
        if rng is not None:
            raise MarketError("Give seed or rng, not both: they are two names for one thing.")
        return check_seed(seed)
    if isinstance(rng, RandomNumbers):  # a run records its seed, so that must be a number
        return int(np.random.default_rng(rng).integers(2**32))
    return check_seed(rng)
