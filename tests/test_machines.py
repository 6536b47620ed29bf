"""Machines unlike the developers': no numba, no threads, a full disk, and Windows as imitated."""

import errno
import io
import os
import subprocess
import sys
import tomllib
from importlib.metadata import version
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

import market
from market import MarketError, sweep
from market.cli.main import main
from market.sweeps import store

ROOT = Path(__file__).parents[1]
WORK = """
from market import *
big = random_market(800, seed=1)
print(big.men["m1"][:5], mallows_market(800, seed=1).men["m1"][:5])
print(simulate(big, "ada", engine="auto").counts)
print(sweep(10, runs=3, jobs=2).to_csv())
print(assign(random_market(70, seed=1), "eada").pairs)
small = random_market(6, correlation=0.5, seed=2)
print(adoption(small).policies, manipulate(random_market(7, seed=2), "w1", limit=3000))
"""
NO_NUMBA = "import sys; sys.modules['numba'] = None"
NO_THREADS = """
import sys, threading
sys.modules['_multiprocessing'] = None
def refuse(self): raise RuntimeError("can't start new thread")
threading.Thread.start = refuse
"""


def python(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([sys.executable, *arguments], **options)


@pytest.mark.slow
def test_without_numba_or_threads_the_numbers_are_the_same():
    expected = python("-c", WORK, check=True).stdout
    for lack in (NO_NUMBA, NO_THREADS):
        done = python("-c", lack + WORK)
        assert done.stdout == expected, done.stderr.decode()
        assert done.stderr.count(b"numba cannot be loaded") == (lack == NO_NUMBA)


def test_only_asking_for_the_compiled_engine_needs_numba():
    script = "\nfrom market import *\nprint(len(sweep(10, runs=2)))\n"
    done = python("-c", NO_THREADS + NO_NUMBA + script + "simulate(example(), engine='compiled')")
    assert done.stdout.strip() == b"4"
    assert b"MarketError: The compiled engine needs numba" in done.stderr


def test_compiled_code_is_not_kept_past_an_edit_to_what_it_inlines(tmp_path):
    (tmp_path / "outer.py").write_text(
        "from market.compiling import compiled\nfrom inner import step\n"
        "@compiled\ndef run(): return step()\n"
    )
    for number in ("1", "22"):
        (tmp_path / "inner.py").write_text(
            f"from market.compiling import inlined\n@inlined\ndef step(): return {number}\n"
        )
        script = "from outer import run; print(run(), len(run.stats.cache_hits))"
        assert python("-c", script, cwd=tmp_path).stdout.split() == [number.encode(), b"0"]
    assert python("-c", script, cwd=tmp_path).stdout.split() == [b"22", b"1"]


@pytest.mark.parametrize(
    ("system", "machine", "python_version", "newest"),
    [
        ("darwin", "x86_64", "3.13", ["0.62.1"]),
        ("darwin", "x86_64", "3.14", []),
        ("darwin", "arm64", "3.14", ["0.63.0"]),
        ("win32", "AMD64", "3.11", ["0.63.0"]),
        ("linux", "x86_64", "3.11", ["0.63.0"]),
    ],
)
def test_numba_is_asked_for_only_where_it_has_a_wheel(system, machine, python_version, newest):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    here = {"sys_platform": system, "platform_machine": machine, "python_version": python_version}
    wanted = [Requirement(line) for line in project["dependencies"] if line.startswith("numba")]
    applying = [each.specifier for each in wanted if each.marker.evaluate(here)]
    assert [max(each.filter(["0.62.1", "0.63.0"])) for each in applying] == newest


def test_the_version(cli):
    assert cli("--version").out == f"market {market.__version__}\n"
    assert version("matching-market") == market.__version__
    assert market.__version__ in (ROOT / "docs" / "upgrading.md").read_text("utf-8")


def test_names_survive_output_that_is_redirected_under_a_code_page(tmp_path):
    (tmp_path / "m.txt").write_text("Łukasz: Zoë\n\nZoë: Łukasz\n", "utf-8")
    windows = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = python("-m", "market", "run", tmp_path / "m.txt", env=windows)
    for stream in (done.stdout, done.stderr):
        assert "Łukasz" in stream.decode("utf-8")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("arguments", ["compare", "--help", "run --random 300 --all"])
def test_a_full_disk_gets_one_line(arguments):
    with open("/dev/full", "w") as full:
        done = python("-m", "market", *arguments.split(), stdout=full)
    assert done.returncode == 2
    assert b"Error: Cannot write the output: No space left on device." in done.stderr
    assert b"Traceback" not in done.stderr


def test_a_closed_pipe_as_windows_reports_it(tmp_path, monkeypatch, capsys):
    class Closed(io.FileIO):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    with Closed(tmp_path / "pipe", "w") as pipe, pytest.raises(SystemExit) as stop:
        monkeypatch.setattr(sys, "stdout", pipe)
        main(["compare"])
    assert stop.value.code == 141
    assert "Error" not in capsys.readouterr().err


@pytest.fixture(params=["this system", "windows"])
def locking(request, monkeypatch):
    if request.param == "windows" and sys.platform != "win32":
        import fcntl

        def lock_bytes(descriptor, mode, count):
            assert os.lseek(descriptor, 0, os.SEEK_CUR) > 10**9  # or no one could read the rows
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise PermissionError(errno.EACCES, "Permission denied") from None

        monkeypatch.setattr(store, "sys", SimpleNamespace(platform="win32"))
        monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=lock_bytes, LK_NBLCK=2))


def test_a_second_sweep_on_a_file_is_refused(locking, tmp_path):
    grid = {"size": 4, "runs": 2, "jobs": 1, "out": tmp_path / "rows.csv"}

    def second_sweep(result):
        with pytest.raises(MarketError, match="Another sweep is writing"):
            sweep(**grid, measures={"one": lambda result: 1})
        return 1

    assert sweep(**grid, measures={"one": second_sweep}).one.tolist() == [1] * 4
    assert len(sweep(**grid, measures={"one": second_sweep}, deadline=[None, 1])) == 8
