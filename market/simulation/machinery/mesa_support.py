"""Mesa's model and data collector, made to behave alike on every version that we support."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import mesa
import numpy as np
from mesa import Agent, DataCollector, Model

from market.errors import MarketError, check_seed, quoted
from market.streams import Use, stream

if TYPE_CHECKING:
    from market.simulation.model import RoundModel


RandomNumbers = np.random.Generator | np.random.BitGenerator | np.random.SeedSequence
Rng = int | RandomNumbers | None
Reporters = Mapping[str, Any] | None  # in any of Mesa's usual forms

_MESA_VERSION = tuple(int(number) for number in mesa.__version__.split(".")[:2])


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


class Collector(DataCollector):
    """A row of counts for each round, and the user's reporters. It pickles, and suits batch_run."""

    def __init__(
        self,
        counts: Sequence[str],
        model_reporters: Mapping[str, Any],
        agent_reporters: Mapping[str, Any],
    ) -> None:
        self._of_one_round = [count for count in counts if count != "rounds"]  # that is always 1
        self._totals = [f"total_{count}" for count in counts]
        columns = [*self._of_one_round, *self._totals, "pairs", "finished", "seed"]
        for name in model_reporters:
            if name == "round" or name in columns:
                raise MarketError(f"The model already reports {quoted(name)}. Choose another name.")
        picklable = dict(agent_reporters)
        for name, reporter in agent_reporters.items():
            # Mesa would turn an attribute's name into a function that cannot be pickled.
            if isinstance(reporter, str):
                picklable[name] = partial(_attribute, reporter)
        super().__init__({"round": "round", **model_reporters}, picklable)
        for name in columns:
            self.model_vars[name] = []

    def collect(self, model: "RoundModel") -> None:
        super().collect(model)

        # These are not reporters: Mesa deep-copies their values, which is slower than a round.
        columns = self.model_vars
        for count in self._of_one_round:
            columns[count].append(getattr(model.latest, count))
        for name, total in zip(self._totals, model.totals, strict=True):
            columns[name].append(total)
        columns["pairs"].append(model.pair_count)
        columns["finished"].append(model.finished)
        columns["seed"].append(model.seed)

        if _MESA_VERSION < (3, 5):
            self._file_one_step_early(model.steps)

    def _file_one_step_early(self, step: int) -> None:
        """Before Mesa 3.5, `batch_run` looks for the records of step 1 under 0, and so on."""
        if self.agent_reporters:
            self._agent_records[step - 1] = self._agent_records.pop(step)
        if hasattr(self, "_collection_steps"):  # from Mesa 3.4.1
            self._collection_steps[-1] = step - 1


def _attribute(name: str, agent: Agent) -> Any:
    value = getattr(agent, name, None)
    if isinstance(value, list | dict):
        return value.copy()  # the agent's own will change
    return value
