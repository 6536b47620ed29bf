import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from reference import ANSWERS

from market import StableMatchings, list_examples
from market.cli.main import app

COMMANDS = typer.main.get_command(app).commands


def test_compare_defaults_to_the_papers_example(cli):
    answer = cli("compare", "--json").json
    assert answer["break_even"] == 0.5
    for policy in ("da", "ada"):
        assert answer[policy].items() >= ANSWERS["paper-example"][policy].items()
        assert answer[policy]["pairs"] == [[f"m{i}", f"w{i}"] for i in range(1, 6)]
        assert answer[policy]["unmatched"] == {"men": [], "women": []}
        assert answer[policy]["stable"] is True
    rows = [line.split() for line in cli("compare").out.splitlines()]
    assert ["rounds", "0", "4", "2"] in rows
    assert ["proposals", "1", "10", "7"] in rows


def test_prices_are_options(cli):
    answer = cli("compare", "--json", "--round-price", 3, "--preemptive-price", 0.25).json
    assert (answer["da"]["cost"], answer["ada"]["cost"], answer["break_even"]) == (27, 18, 1)
    assert cli("compare", "knuth-4x4", "--json").json["break_even"] is None


def test_women_can_propose_and_a_trace_leaves_json_alone(cli):
    outcome = cli("run", "knuth-4x4", "--propose", "women", "--json", "--trace")
    assert outcome.json["pairs"][0] == ["m1", "w4"]
    assert "w1 proposes to m4" in outcome.err


def test_random_markets_record_their_seed(cli):
    arguments = ["run", "--random", 9, "--random-women", 3, "--capacity", 2, "--seed", 77]
    assert len(cli(*arguments, "--json").json["pairs"]) == 6
    assert cli(*arguments, "--json").json["seed"] == 77
    assert "seed 77" in cli(*arguments, "--out", "m.csv").out
    assert Path("m.csv").read_text().splitlines()[1].endswith(",77")


def test_labels_show_in_text_but_not_in_json(cli):
    market = {"men": {"a": []}, "women": {}, "labels": {"men": "students"}}
    Path("m.json").write_text(json.dumps(market))
    assert "Unmatched students: a" in cli("run", "m.json").out
    assert cli("run", "m.json", "--json").json["unmatched"] == {"men": ["a"], "women": []}


def test_output_files_are_never_silently_replaced(cli):
    Path("log.csv").write_text("mine")
    arguments = ["run", "roth-sotomayor-2-9", "--out", "m.csv", "--log", "log.csv"]
    assert "--force" in cli(*arguments).err
    assert (Path("log.csv").read_text(), Path("m.csv").exists()) == ("mine", False)
    assert cli(*arguments, "--force").code == 0
    assert Path("m.csv").read_text().splitlines()[::5] == ["man,woman,man_rank,woman_rank", "m5,,,"]
    assert len(Path("log.csv").read_text().splitlines()) == 1 + 10 + 6


def test_compare_saves_a_log_for_each_policy(cli):
    cli("compare", "--log", "log.csv")
    sizes = {path.name: len(path.read_text().splitlines()) - 1 for path in Path().iterdir()}
    assert sizes == {"log-da.csv": 15, "log-ada.csv": 21}


def test_examples_are_listed(cli):
    assert [line.split()[0] for line in cli("examples").out.splitlines()[1:]] == [*list_examples()]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run", "Say which market"),
        ("run knuth4x4", "Did you mean 'knuth-4x4'"),
        ("run nothing.json", "There is no file nothing.json"),
        ("run .", "Cannot read"),
        ("run knuth-4x4 --random 3", "not both"),
        ("run knuth-4x4 --correlation 0.5", "--correlation can only be used with --random"),
        ("run --random 5 --correlation high", "--correlation cannot take 'high'"),
        ("run --random 5 --correlation 2", "from 0 to 1"),
        ("run --random 1000000", "The limit is"),
        ("run knuth-4x4 --propose woman", "Did you mean 'women'"),
        ("run knuth-4x4 --policy partial:2", "from 0 to 1"),
        ("run knuth-4x4 --out a.csv --log a.csv", "the same file"),
        ("run knuth-4x4 --out no/a.csv", "no folder"),
        ("compare --direct-price -1", "direct price"),
        ("compare --preemptive-price inf", "finite"),
    ],
)
def test_bad_input_exits_with_2_and_says_why(cli, arguments, message):
    outcome = cli(*arguments.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize(
    ("command", "unwanted"),
    [("--help", {"mesa", "numba", "pandas", "matplotlib"}), ("compare", {"numba", "matplotlib"})],
)
def test_heavy_libraries_load_only_when_needed(command, unwanted):
    arguments = [sys.executable, "-X", "importtime", "-m", "market", command]
    lines = subprocess.run(arguments, capture_output=True, text=True, check=True).stderr
    loaded = {line.split("|")[-1].strip() for line in lines.splitlines()}
    assert "typer" in loaded
    assert not loaded & unwanted


def shown(cli, *arguments):
    """Return what a command prints, without the colours that Typer adds in CI."""
    outcome = cli(*arguments)
    return re.sub(r"\x1b\[[\d;]*m", "", outcome.out + outcome.err)


def listed_flags(text):
    """Return the flags that begin a row, and not those that a description mentions."""
    return re.findall(r"^(?:[│|] (?:[* ]  )?|  )(--[\w-]+)", text, re.MULTILINE)


def test_the_programs_help_shows_no_python_types(cli):
    assert "<bool>" not in shown(cli, "--help")


@pytest.mark.parametrize("name", COMMANDS)
def test_help_shows_no_python_types_and_leaves_out_no_option(cli, name):
    text = shown(cli, name, "--help")
    assert re.findall(r"<\w+>", text) == []  # such as <bool>, <str> or <path>

    own = set(listed_flags(text))
    shared = set(listed_flags(shown(cli, "inputs")))
    options = [param for param in COMMANDS[name].params if param.param_type_name == "option"]
    flags = {option.opts[0] for option in options}
    assert flags <= own | shared
    if "--men" in flags:
        assert "`market inputs`" in " ".join(text.split())
        assert "--seed" in own
        assert "--men-layout" not in own


def test_a_commands_own_options_come_first(cli):
    flags = listed_flags(shown(cli, "run", "--help"))
    assert flags[0] == "--policy"
    assert flags.index("--force") < flags.index("--seed") < flags.index("--round-price")


@pytest.mark.parametrize("name", ["sweep", "tune"])
def test_the_axes_stay_in_a_sweeps_help(cli, name):
    text = shown(cli, name, "--help")
    assert {"--size", "--women", "--correlation", "--tastes", "--ties"} <= set(listed_flags(text))
    assert "--random" not in text


def test_the_list_of_inputs_fits_in_80_columns(cli):
    assert max(len(line) for line in cli("inputs").out.splitlines()) <= 80


def test_a_mistyped_hidden_option_gets_a_hint(cli):
    assert "--men-layout" in shown(cli, "run", "--men-layot", "lists")


def test_an_error_points_to_where_its_option_is_described(cli):
    assert "See `market inputs`." in cli("run", "--random", 5, "--correlation", "high").err
    assert "See --help." in cli("sweep", "--size", 5, "--correlation", "high").err


@pytest.mark.skipif(sys.platform == "win32", reason="needs pipes that signal")
def test_a_closed_pipe_is_not_taken_for_instability(tmp_path):
    (tmp_path / "a.txt").write_text("m1-w2")
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "market", "check", "paper-example", tmp_path / "a.txt"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert done.returncode == 141 and "Error" not in done.stderr


def test_a_count_of_thousands_of_digits_is_printed(cli, monkeypatch):
    monkeypatch.setattr(StableMatchings, "tally", lambda *_, **__: (10**5000, True))
    assert "1" + "0" * 5000 in cli("stable", "knuth-4x4", "--json").out
    assert ",000" * 1600 in cli("stable", "knuth-4x4").out


def test_with_nowhere_to_cache_it_compiles_anyway_and_says_so_once():
    script = """
from numba.core import caching
caching.CacheImpl._locator_classes = []
import market
print(len(market.random_market(800, seed=1).men["m1"]))
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert (done.stdout, done.stderr.count("NUMBA_CACHE_DIR"), done.stderr.count("Compiling")) == (
        "800\n",
        1,
        1,
    )
