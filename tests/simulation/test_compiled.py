import numpy as np
import pytest
from hypothesis import given, settings
from reference import ANSWERS
from strategies import policies, runs

from market import ADA, MarketError, Partial, example, list_examples, random_market, simulate
from market.generators.radix_sort import sort_rows


def assert_engines_agree(market, policy, propose):
    agents, compiled = (
        simulate(market, policy, propose=propose, engine=engine)
        for engine in ("agents", "compiled")
    )
    assert compiled.engine == "compiled"
    assert (compiled.pairs, compiled.counts) == (agents.pairs, agents.counts)
    assert compiled.met == agents.met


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
