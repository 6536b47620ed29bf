import gc
import json
from dataclasses import dataclass
from functools import cache

import pytest
import typer.main
from hypothesis import HealthCheck, settings

from market.cli.main import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# With Mesa, pandas and numba loaded, frequent collections cost the suite about a tenth of its time.
gc.set_threshold(100_000)
# Typer builds every command anew for each call, which takes longer than most commands do.
typer.main.get_command = cache(typer.main.get_command)


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the program in an empty folder. Any exception but an exit fails the test."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture(autouse=True)
def receipts(tmp_path_factory, monkeypatch):
    """Keep the receipts of the tests' sweeps out of the user's own cache."""
    folder = tmp_path_factory.getbasetemp() / "receipts"
    monkeypatch.setattr("market.sweeps.receipt._folder", lambda: folder)
    return folder
