"""Whatever takes run options takes all that are declared, so a new one cannot be half added."""

import inspect
from dataclasses import replace

import pytest

from market import Man, MarketModel, compare, example, price_sweep, simulate, sweep
from market.simulation.machinery.conditions import RUN_OPTIONS

each_option = pytest.mark.parametrize("name", RUN_OPTIONS)


def another_value(name):
    if name == "arrive":
        return (0.5, 0)  # late women would need `recall`
    return {int: 3, float: 0.5, bool: True}[RUN_OPTIONS[name].kind]


@each_option
@pytest.mark.parametrize("function", [simulate, compare, sweep, MarketModel])
def test_public_signatures_spell_out_the_declared_default(function, name):
    assert inspect.signature(function).parameters[name].default == RUN_OPTIONS[name].default


@each_option
def test_a_value_reaches_the_run_from_python(name):
    given = {name: another_value(name)}
    assert simulate(example(), **given).conditions.changed == given
    assert compare(example(), **given)["ada"].conditions.changed == given
    assert MarketModel(example(), **given).conditions.changed == given
    assert set(sweep(4, runs=1, jobs=1, **given)[name]) == {given[name]}


@each_option
def test_a_value_reaches_the_run_from_its_flag(cli, name):
    flag = "--" + name.replace("_", "-")
    value = another_value(name)
    words = {(0.5, 0): [flag, "0.5:0"], True: [flag]}.get(value, [flag, value])
    in_json = list(value) if name == "arrive" else value
    assert cli("run", "paper-example", *words, "--json").json[name] == in_json
    swept = cli("sweep", "--size", 4, "--runs", 2, "--jobs", 1, *words, "--json")
    assert [row[name] for row in swept.json["summary"]] == [in_json] * 2


@pytest.mark.parametrize("policies", [["da", "ada", "boston"], ["ada", "partial:0.5"]])
def test_under_an_option_that_changes_the_pairs_a_sweep_checks_them(monkeypatch, policies):
    def give_up_after_one_rejection(man, woman):
        del man.held_by[woman]
        for option in man.options:
            man.give_up(option)

    # Here the pace stands for a new option, under which ADA's men get further than DA's.
    monkeypatch.setattr(Man, "hear_rejection", give_up_after_one_rejection)
    monkeypatch.setitem(RUN_OPTIONS, "pace", replace(RUN_OPTIONS["pace"], keeps_das_pairs=False))
    rows = sweep(20, correlation=0.9, pace=0.3, policies=policies, runs=2, jobs=1, engine="agents")
    assert not price_sweep(rows).set_index("policy").loc["ada", "comparable"]
