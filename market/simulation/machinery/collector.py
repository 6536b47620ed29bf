"""The model's DataCollector, made so that it can be pickled and suits `mesa.batch_run`."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import mesa
from mesa import Agent, DataCollector

from market.errors import MarketError, quoted
from market.simulation.records.counts import COUNTS

if TYPE_CHECKING:
    from market.simulation.model import RoundModel

Reporters = Mapping[str, Any] | None  # in any of Mesa's usual forms

_OF_ONE_ROUND = [count for count in COUNTS if count != "rounds"]  # that one would always be 1
_TOTALS = [f"total_{count}" for count in COUNTS]
_COLUMNS = [*_OF_ONE_ROUND, *_TOTALS, "pairs", "finished", "seed"]
_MESA_VERSION = tuple(int(number) for number in mesa.__version__.split(".")[:2])


class Collector(DataCollector):
    """A row of counts for each round, and any reporters of the user's own."""

    def __init__(
        self, model_reporters: Mapping[str, Any], agent_reporters: Mapping[str, Any]
    ) -> None:
        for name in model_reporters:
            if name == "round" or name in _COLUMNS:
                raise MarketError(f"The model already reports {quoted(name)}. Choose another name.")
        picklable = dict(agent_reporters)
        for name, reporter in agent_reporters.items():
            # Mesa would turn an attribute's name into a function that cannot be pickled.
            if isinstance(reporter, str):
                picklable[name] = partial(_attribute, reporter)
        super().__init__({"round": "round", **model_reporters}, picklable)
        for name in _COLUMNS:
            self.model_vars[name] = []

    def collect(self, model: "RoundModel") -> None:
        super().collect(model)

        # These are not reporters: Mesa deep-copies their values, which is slower than a round.
        columns = self.model_vars
        for count in _OF_ONE_ROUND:
            columns[count].append(getattr(model.latest, count))
        for name, total in zip(_TOTALS, model.totals, strict=True):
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
