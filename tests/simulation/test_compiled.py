import pickle
import signal
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import ANSWERS
from strategies import behaviour, changing, deadlines, policies, post, runs, with_late

from market import (
    ADA,
    MarketError,
    Partial,
    Standing,
    compare,
    example,
    list_examples,
    pairs_by_round,
    random_market,
    simulate,
    sweep,
    trace,
)
from market.generators.radix_sort import sort_rows
from market.simulation.machinery.conditions import RUN_OPTIONS

OF_A_RESULT = (
    *("pairs", "counts", "met", "finished", "waiting", "lapsed", "unmatched", "run_seed"),
    *("left_before", "arrived_before", "due_before", "rounds_waited"),
)


def assert_engines_agree(market, policy, propose, **options):
    agents, compiled = (
        simulate(market, policy, propose=propose, engine=engine, **options)
        for engine in ("agents", "compiled")
    )
    assert compiled.engine == "compiled"
    for name in OF_A_RESULT:
        assert getattr(compiled, name) == getattr(agents, name), name
    return agents, compiled


@settings(max_examples=600)
@given(runs(most=9, women_capacity=4))
def test_the_engines_agree_on_every_shape_and_mix(run):
    market, propose, share_of = run
    assert_engines_agree(market, policies(share_of), propose)


@pytest.mark.parametrize("policy", ["da", "ada", Partial(0.6), "margin:0.1:2.5"])
@pytest.mark.parametrize("propose", ["men", "women"])
@pytest.mark.parametrize(
    "shape",
    [
        {"men": 90, "women": 80},
        {"men": 300, "women": 12, "capacity": 20, "men_capacity": 2},
        {"men": 500, "women": 40, "capacity": 9, "list_length": 4},
    ],
)
def test_the_engines_agree_on_larger_markets(shape, propose, policy):
    assert_engines_agree(random_market(**shape, correlation=0.6, seed=2), policy, propose)


@settings(max_examples=900)
@given(runs(most=9), st.none() | deadlines, behaviour, post, changing(), st.sampled_from([0, 0, 1]))
def test_the_engines_agree_under_every_option(run, deadline, slow, postal, moves, standing):
    market, propose, share_of = run
    options = {"deadline": deadline} | slow | postal | with_late(moves, propose)
    assert set(RUN_OPTIONS) <= set(options)
    policy = Standing(1.5, -0.1) if standing else policies(share_of)
    agents, compiled = assert_engines_agree(market, policy, propose, **options)
    assert str(compiled) == str(agents).replace("agents engine", "compiled engine")


EVERYTHING = {"pace": 0.8, "heed": 0.7, "attention": 3, "delay": 2, "publish": 2, "seed": 5}
EVERYTHING |= {"leave": 0.2, "leave_by": 40, "arrive": 0.2, "arrive_by": 30, "recall": True}


@pytest.mark.parametrize("policy", ["da", "ada", "margin:0.1:1.5"])
@pytest.mark.parametrize("propose", ["men", "women"])
@pytest.mark.parametrize("more", [{}, {"turns": True, "publish": None}, {"deadline": 35}])
def test_the_engines_agree_with_options_on_larger_markets(policy, propose, more):
    market = random_market(
        150, 70, capacity=2, men_capacity=2, list_length=9, correlation=0.3, seed=2
    )
    assert_engines_agree(market, policy, propose, **EVERYTHING | more)


@pytest.mark.parametrize("propose", ["men", "women"])
@pytest.mark.parametrize(
    "shape", [(33_000, 5), pytest.param((33_000, 33_000), marks=pytest.mark.slow)]
)
def test_the_engines_agree_with_options_beyond_16_bit_positions(shape, propose):
    market = random_market(*shape, capacity=9, list_length=2, seed=1)
    assert_engines_agree(
        market, "ada", propose, **EVERYTHING | {"attention": 5000, "leave_by": 5, "arrive_by": 5}
    )


def test_the_engines_agree_on_what_was_useful():
    useful = []
    for seed in range(30):
        market = random_market(12, correlation=0.6, seed=seed)
        options = {"leave": (0, 0.3), "arrive": (0.2, 0), "delay": 1, "heed": 0.8, "seed": seed}
        both = [compare(market, engine=engine, **options) for engine in ("agents", "compiled")]
        da, ada = (
            {tuple(m[2:]) for m in both[0][name].log.filter(kind="proposal")}
            for name in ("da", "ada")
        )
        warned = {
            (m.recipient, m.sender) for m in both[0]["ada"].log.filter(kind="preemptive_rejection")
        }
        assert both[0].useful() == both[1].useful() == len((da - ada) & warned)
        useful.append(both[1].useful())
    assert max(useful) > 0


def test_a_vast_delay_or_leave_by_allocates_little():
    market = random_market(4, seed=1)
    assert_engines_agree(market, "ada", "men", delay=2500, leave=0.3, recall=True)
    tracemalloc.start()
    result = simulate(market, engine="compiled", delay=100_000, leave=0.3, leave_by=100_000)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result.rounds > 100_000 > peak


@pytest.mark.parametrize(
    "options", [{"arrive": 0.4}, {"pace": 1e-9}, {"leave": 0.6, "arrive": (0.6, 0)}]
)
def test_both_engines_refuse_alike(options):
    messages = set()
    for engine in ("agents", "compiled"):
        with pytest.raises(MarketError) as error:
            simulate(example(), engine=engine, **options)
        messages.add(str(error.value))
    assert len(messages) == 1


def test_auto_compiles_a_run_with_options_and_still_gives_its_log():
    market = random_market(20_000, 300, list_length=6, capacity=5, seed=1)
    options = {"delay": 1, "leave": 0.1, "deadline": 3, "seed": None}
    result = pickle.loads(pickle.dumps(simulate(market, "ada", engine="auto", **options)))
    assert result.engine == "compiled"
    assert len(result.log.filter(kind="proposal")) == result.proposals
    assert pairs_by_round(result)["pairs"].iloc[-1] == len(result.pairs)
    assert simulate(market, "ada", engine="auto", recall=True, deadline=1).log.filter(round=1)
    assert not simulate(market, "ada", engine="auto", deadline=1).has_log
    with pytest.raises(MarketError, match="keeps no log"):
        trace(simulate(example(), engine="compiled", delay=1))


def test_a_sweeps_rows_are_the_same_on_either_engine_and_any_number_of_cores():
    options = {name: value for name, value in EVERYTHING.items() if name != "seed"}
    options |= {"recall": [True], "leave": [0, 0.2], "turns": [False, True], "runs": 4}
    rows = sweep(12, **options, engine="agents", jobs=1)
    assert rows.equals(sweep(12, **options, jobs=1))
    assert rows.equals(sweep(12, **options, jobs=2))
    logged = sweep(
        12, **options, measures={"sent": lambda run: len(getattr(run, "log", ()))}, jobs=1
    )
    assert (logged["sent"] > logged["proposals"]).all()
    assert sweep(4, runs=1, measures={"has": lambda run: run.has_log}, jobs=1)["has"].all()


@pytest.mark.skipif(sys.platform == "win32", reason="It sends a POSIX signal")
def test_a_long_run_shows_progress_and_stops_on_ctrl_c():
    script = (
        "from market import *; import signal; signal.signal(2, signal.default_int_handler);"
        "simulate(random_market(1500, correlation=1, seed=1), engine='compiled', pace=2e-6)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True) as run:
        try:
            line = next(line for line in run.stderr if " rounds in " in line and ": 0 " not in line)
            run.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in run.communicate(timeout=60)[1], line
        finally:
            run.kill()


def test_the_engines_agree_beyond_16_bit_positions():
    assert_engines_agree(random_market(33_000, 2, capacity=9, seed=1), "ada", "men")


@pytest.mark.parametrize("name", list_examples())
def test_textbook_counts(name):
    for policy in ("da", "ada"):
        assert simulate(example(name), policy, engine="compiled").counts == ANSWERS[name][policy]


def test_logs_and_custom_policies_need_the_agents():
    class Mine(ADA):
        pass

    with pytest.raises(MarketError, match='engine="agents"'):
        _ = simulate(example(), engine="compiled").log
    with pytest.raises(MarketError, match=r'not Mine\. Run it with engine="agents"'):
        simulate(example(), {"w1": Mine()}, engine="compiled")
    assert simulate(random_market(400, seed=1), Mine(), engine="auto").engine == "agents"


def test_the_command_line_chooses_by_size_and_says_so(cli):
    assert "on the agents engine" in cli("run", "--random", 20).out
    assert "on the compiled engine" in cli("compare", "--random", 400).out
    assert cli("run", "--random", 20, "--engine", "compiled", "--json").json["engine"] == "compiled"
    assert "agents engine" in cli("run", "--random", 400, "--log", "log.csv").out
    assert "--engine agents" in cli("run", "--random", 20, "--engine", "compiled", "--trace").err


@pytest.mark.parametrize("n", [1, 2, 50, 200, 4095, 4097])
def test_the_compiled_sort_is_stable_at_the_ends_of_its_range(n):
    draws = np.random.default_rng(0).choice([0, 0.5, np.nextafter(1, 0)], (20, n))
    out = np.empty((20, n), np.int16)
    sort_rows(draws, n - 1.0, np.zeros(n), out)
    assert np.array_equal(out, np.argsort((n - 1.0) * draws, axis=1, kind="stable"))
