"""Modules of earlier releases that have since moved. Importing one by its old path still works.

Only the names in `market` itself are public. But an editor may have written a longer import for
its user, and a pickle records the module of every class in it.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

# Each old module under `market`, with those that hold its names today. An old folder has [].
MOVED = {
    "analysis": [],
    "analysis.adoption": ["costs.adoption"],
    "analysis.blocking_counts": ["stability.blocking_counts"],
    "analysis.comparison": ["costs.comparison"],
    "analysis.costs": ["costs.prices"],
    "analysis.explain": ["presentation.text.explain"],
    "analysis.mechanisms": [],
    "analysis.mechanisms.assign": ["mechanisms.assign"],
    "analysis.mechanisms.eada": ["mechanisms.eada"],
    "analysis.mechanisms.efficiency": ["mechanisms.efficiency"],
    "analysis.mechanisms.manipulation": ["mechanisms.manipulation"],
    "analysis.mechanisms.schools": ["mechanisms.schools"],
    "analysis.mechanisms.serial": ["mechanisms.serial"],
    "analysis.mechanisms.ttc": ["mechanisms.ttc"],
    "analysis.normal_form": ["stability.normal_form"],
    "analysis.stability": ["stability.blocking"],
    "analysis.stable_set": ["stability.stable_set"],
    "analysis.sweeps": [],
    "analysis.sweeps.pricing": ["sweeps.pricing"],
    "analysis.sweeps.reading": ["sweeps.reading"],
    "analysis.sweeps.run": ["sweeps.run"],
    "analysis.sweeps.store": ["sweeps.reading"],
    "analysis.sweeps.summary": ["sweeps.summary"],
    "analysis.traffic": ["costs.traffic"],
    "analysis.tuning": ["sweeps.tuning"],
    "costs.compare": ["costs.comparison"],
    "files.examples": ["problem.examples"],
    "files.list_text": ["files.notation.format_text"],
    "files.matching_file": ["files.spreadsheet", "coursework.answers.read"],
    "presentation.cli": [],
    "presentation.cli.main": ["cli.main"],  # an installed `market` program names it
    "presentation.plots.mechanisms": ["presentation.plots.ranks", "presentation.plots.pointing"],
    "presentation.trace": ["presentation.text.trace"],
    "problem.files": [],
    "problem.files.json_market": ["files.json_market"],
    "problem.files.matching_file": ["files.spreadsheet", "coursework.answers.read"],
    "problem.files.read": ["files.read"],
    "problem.generator": ["generators.correlated"],
    "problem.house_side": ["problem.housing"],
    "problem.resampling": ["generators.resampling"],
    "problem.tastes": ["generators.tastes"],
    "simulation.conditions": ["simulation.machinery.conditions"],
    "simulation.history": ["simulation.records.events", "simulation.records.migration"],
    "simulation.log": ["simulation.records.log"],
    "simulation.machinery.behaviours": ["simulation.machinery.specs"],
    "simulation.messages": ["simulation.records.events"],
    "simulation.records.departures": ["simulation.records.migration"],
    "simulation.records.history": ["simulation.records.events", "simulation.records.migration"],
    "simulation.records.messages": ["simulation.records.events"],
    "simulation.result": ["simulation.records.result"],
}


class _StandIns(MetaPathFinder, Loader):
    """Python asks this about any module that it cannot find in the usual places."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, old_path = name.partition(".")
        if package != "market" or old_path not in MOVED:
            return None
        is_folder = not MOVED[old_path]
        return ModuleSpec(name, loader=self, is_package=is_folder)

    def exec_module(self, stand_in: ModuleType) -> None:
        old_path = stand_in.__name__.removeprefix("market.")
        for new_path in MOVED[old_path]:
            module = import_module(f"market.{new_path}")
            for name, value in vars(module).items():
                if not name.startswith("__"):
                    setattr(stand_in, name, value)


def keep_old_paths_working() -> None:
    """Let Python's import system find the old modules."""
    sys.meta_path.append(_StandIns())
