"""No regular expression may take long on a long run of text."""

import subprocess
import sys

import patterns
import pytest

from market import read_market


@pytest.mark.slow
def test_no_pattern_hangs_on_a_long_run():
    command = [sys.executable, patterns.__file__]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, f"{done.stdout.splitlines()[-1:]}\n{done.stderr}"


def test_patterns_are_found_with_their_methods():
    found = {(use.where, use.method) for use in patterns.uses()}
    assert ("market.files.notation.house_text._PERSON", "fullmatch") in found
    assert ("market.coursework.answers.phrases.DOUBT", "search") in found
    assert ("market.coursework.questions.gains._GAIN", "fullmatch") in found
    assert any(where.startswith("market.files.notation.entries, line") for where, _ in found)


def test_each_pattern_that_is_built_at_run_time_has_an_example():
    with_examples = set(patterns.built_at_run_time().values())
    only_builds_constants = {"market.coursework.answers.phrases"}
    assert patterns.modules_that_build_patterns() == with_examples | only_builds_constants


def test_a_title_may_have_thousands_of_spaces(tmp_path):
    path = tmp_path / "market.txt"
    path.write_text(f"Exercise{' ' * 20_000}one\n\nann: oak\nbob: oak\n\noak: bob > ann\n")
    assert read_market(path).women["oak"] == ["bob", "ann"]
