"""Imports run one way, and what has moved can still be found where a release had it."""

import ast
import json
import pickle
from importlib import import_module
from pathlib import Path

import pytest
from reference import DATA

import market
from market.moved import MOVED

SOURCE = Path(market.__file__).parent
FOLDERS = [
    "problem",
    "generators",
    "simulation",
    "stability",
    "mechanisms",
    "costs",
    "sweeps",
    "files",
    "presentation",
    "coursework",
    "cli",
]


def folders_imported_by(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("market."):
            yield node.module.split(".")[1]


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_folder_imports_only_from_those_before_it(folder):
    later = FOLDERS[FOLDERS.index(folder) + 1 :]
    paths = list((SOURCE / folder).rglob("*.py"))
    assert paths
    for path in paths:
        assert set(folders_imported_by(path)).isdisjoint(later), path


def test_the_files_at_the_top_import_from_no_folder():
    for path in SOURCE.glob("[a-z]*.py"):
        assert set(folders_imported_by(path)).isdisjoint(FOLDERS), path


@pytest.mark.parametrize("release", ["1e440c0", "5eb5109"])
def test_public_names_are_still_in_the_modules_where_a_release_defined_them(release):
    released = json.loads((DATA / f"modules-{release}.json").read_text())
    for module, names in released.items():
        for name in names:
            assert getattr(import_module(module), name) is getattr(market, name)


def test_every_old_path_leads_somewhere_and_no_other_does():
    for old_path in MOVED:
        assert import_module(f"market.{old_path}").__name__ == f"market.{old_path}"
    with pytest.raises(ModuleNotFoundError):
        import_module("market.analysis.nothing")


def test_results_that_a_release_pickled_still_load():
    saved = pickle.loads((DATA / "results-1e440c0.pickle").read_bytes())
    example = market.example("paper-example")
    today = market.compare(example)
    assert str(saved["comparison"]) == str(today)
    assert market.trace(saved["comparison"]["ada"]) == market.trace(today["ada"])
    assert market.trace(saved["ttc"]) == market.trace(market.assign(example, "ttc"))
    assert list(saved["normal_form"].passes[0]) == list(market.normal_form(example).passes[0])


@pytest.mark.parametrize("release", ["f31fb3f", "5eb5109"])
def test_a_pickled_run_tells_what_it_told_its_own_release(release):
    # Each was traced and explained there before it was saved, which also filled its caches.
    for run, trace, explanation in pickle.loads((DATA / f"runs-{release}.pickle").read_bytes()):
        assert trace in market.trace(run)
        assert market.explain(run, run.market.men.names[1]) == explanation
        assert len(run.log.to_frame()) == len(run.log)
