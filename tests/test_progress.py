"""Work that lasts says so, and quick work says nothing."""

import re
import threading
import time

import pytest

from market import Policy, assign, example, progress, random_market, simulate, sweep
from market.cli.progress_bar import progress_until_output
from market.mechanisms import eada
from market.progress import progress_bar


@pytest.fixture
def heard(monkeypatch, capsys):
    """Take away the wait. Return a function that holds the work up until a line is printed."""
    monkeypatch.setattr(progress, "_watcher", progress._Watcher())
    monkeypatch.setattr(progress, "_SECONDS_OF_SILENCE", 0)
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LINES", 0)
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LOOKS", 0.005)

    def wait_for(pattern):
        text, give_up = "", time.monotonic() + 30
        while not re.search(pattern, text):
            assert time.monotonic() < give_up, text
            time.sleep(0.005)
            text += capsys.readouterr().err
        return text

    return wait_for


def test_quick_work_is_silent(capsys, monkeypatch):
    monkeypatch.setattr(progress, "_SECONDS_OF_SILENCE", 1000)
    with progress_bar("Quick", 1):
        time.sleep(0.3)
    assert capsys.readouterr() == ("", "")


def test_the_outermost_task_that_counts_is_shown(heard):
    with progress_bar("Timed"):
        heard("Timed: \\d+ s so far")
        with progress_bar("Outer", 4) as advance, progress_bar("Inner", 1):
            advance(1)
            heard("Outer: 25%, about")


def test_a_silenced_task_silences_those_within(heard, capsys):
    with progress_bar("Outer", show=False), progress_bar("Inner", 1):
        time.sleep(0.1)
    assert capsys.readouterr().err == ""


def test_a_slow_pace_shows_its_rounds(heard):
    class Listening(Policy):
        def preempt(self, woman):
            heard(f"Running: {woman.round - 1:,} rounds in")

    assert simulate(random_market(1, seed=1), Listening(), pace=0.01).rounds > 1


def test_a_billion_runs_start_at_once(heard):
    def measure(run):
        heard("Sweep: ")
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep(3, runs=10**9, measures=measure, jobs=1)


def test_eada_counts_the_settled(heard, monkeypatch):
    def slowly(market, policy):
        yield from reruns(market, policy)
        heard("EADA: 100%")

    reruns = eada.reruns
    monkeypatch.setattr(eada, "reruns", slowly)
    assert len(assign(example(), "eada").pairs) == 5


def test_a_command_reports_until_its_results_begin(heard, capsys):
    with progress_until_output():
        heard("Working: ")
        print("result")
        assert capsys.readouterr().out == "result\n"
        time.sleep(0.1)
        assert capsys.readouterr().err == ""


def test_the_watcher_goes_when_the_work_does(heard):
    before = set(threading.enumerate())
    with progress_bar("Brief"):
        (watcher,) = set(threading.enumerate()) - before
    watcher.join(30)
    assert not watcher.is_alive()


def test_a_terminal_gets_a_bar_and_keeps_its_cursor(heard, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    with progress_bar("[b]Slow", 2) as advance:
        advance(1)
        text = heard(r"\[b\]Slow: 50%")
    assert "\x1b[" in text and "\x1b[?25l" not in text
