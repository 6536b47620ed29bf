"""The model's DataCollector, made so that it can be pickled and suits `mesa.batch_run`."""

from collections.abc import Mapping
from functools import partial
from operator import attrgetter
from typing import Any

from mesa import Agent, DataCollector, Model

from market.simulation.counts import COUNTS

_COLUMNS = {
    "round": "round",
    **{name: f"latest.{name}" for name in COUNTS[1:]},
    **{f"total_{name}": f"totals.{name}" for name in COUNTS},
    "pairs": "pair_count",
    "finished": "finished",
    "seed": "seed",
}


class Collector(DataCollector):
    """A row of counts for each round, and any reporters of the user's own."""

    def __init__(
        self, model_reporters: Mapping[str, Any], agent_reporters: Mapping[str, Any]
    ) -> None:
        # Mesa calls a partial as it calls a lambda, and only the partial can be pickled.
        super().__init__(
            {name: partial(attrgetter(path)) for name, path in _COLUMNS.items()}
            | dict(model_reporters),
            {
                name: partial(_attribute, reporter) if isinstance(reporter, str) else reporter
                for name, reporter in agent_reporters.items()
            },
        )

    def collect(self, model: Model) -> None:
        super().collect(model)
        # Mesa 3.3's batch_run finds both kinds of record by one index, which starts at 0.
        if self.agent_reporters and not hasattr(self, "_collection_steps"):
            self._agent_records[model.steps - 1] = self._agent_records.pop(model.steps)


def _attribute(name: str, agent: Agent) -> Any:
    value = getattr(agent, name, None)
    return value.copy() if isinstance(value, list | dict) else value  # the agent's own will change
