"""The model does what Mesa's users expect of one."""

import copy
import pickle

import mesa
import numpy as np
import pytest

from market import (
    ADA,
    DA,
    Man,
    MarketError,
    MarketModel,
    Partial,
    WageMarket,
    WageModel,
    Woman,
    compare,
    example,
    plots,
    random_market,
    simulate,
)

MARKET = random_market(20, 9, correlation=0.5, seed=1)


class Sleepy(Man):
    def propose(self):
        if self.round % 3 == 0:
            super().propose()


class Slow(Woman):
    def respond(self):
        if self.round % 4 == 0:
            super().respond()


@pytest.mark.parametrize("classes", [{"man_class": Sleepy}, {"woman_class": Slow}])
def test_subclasses_that_take_their_time(classes):
    model = MarketModel(MARKET, "ada", **classes)
    model.step()
    assert (model.result().pairs, model.result().finished) == ([], False)
    assert len(model.result().waiting) == 20 * ("woman_class" in classes)
    model.run_model()
    assert model.result().pairs == simulate(MARKET).pairs


@pytest.mark.parametrize(
    ("respond", "message"),
    [
        (lambda she: None, "would leave the proposals to 'w1', .* waiting for ever"),
        (lambda she: she.held.extend(she.waiting), "holds 3 but her capacity is 1"),
        (lambda she: she.scheduler.reject(she.name, "m5"), "rejects 'm5', who is not a suitor"),
    ],
)
def test_a_faulty_subclass_is_told_what_it_did(respond, message):
    model = MarketModel(example(), woman_class=type("Faulty", (Woman,), {"respond": respond}))
    with pytest.raises(MarketError, match=f"Faulty .*{message}"):
        model.run_model()
        model.result()


def test_the_classes_cannot_be_swapped():
    with pytest.raises(MarketError, match="man_class must be a subclass of Man"):
        MarketModel(example(), man_class=Slow)


def batch(**parameters):
    return mesa.batch_run(
        MarketModel, {"market": [example()], **parameters}, display_progress=False
    )


def test_batch_run_reports_totals():
    rows = batch(policy=["da", "ada"], deadline=[None, 0])
    assert [(row["total_proposals"], row["finished"]) for row in rows] == [
        (10, True),
        (0, False),
        (7, True),
        (0, False),
    ]
    (row,) = batch(pace=0.5)
    assert simulate(example(), pace=0.5, seed=row["seed"]).rounds == row["total_rounds"]


def test_batch_run_can_report_every_round():
    rows = mesa.batch_run(
        MarketModel, {"market": [example()]}, data_collection_period=1, display_progress=False
    )
    assert [row["round"] for row in rows] == [1, 2, 3, 4]


def test_rng_is_another_name_for_seed():
    model = MarketModel(MARKET, pace=0.5, rng=1)
    model.run_model()
    assert list(model.log) == list(simulate(MARKET, pace=0.5, seed=1).log)
    assert WageModel(WageMarket([[1]]), rng=7).seed == 7
    assert MarketModel(MARKET, seed=None, rng=3).seed == MarketModel(MARKET, seed=3, rng=None).seed
    assert MarketModel(MARKET, seed=0, rng=None).seed == MarketModel(MARKET).seed == 0
    assert len({MarketModel(MARKET, rng=None).seed for _ in range(3)}) > 1
    drawn = [MarketModel(MARKET, rng=np.random.default_rng(n)).seed for n in (5, 5, 6)]
    assert drawn[0] == drawn[1] != drawn[2]
    with pytest.raises(MarketError, match="seed or rng, not both"):
        MarketModel(MARKET, seed=0, rng=1)


def test_batch_run_reports_agents_as_they_end():
    rows = batch(agent_reporters=[{"name": "name", "held": "held"}])
    assert [(row["held"][0], row["name"]) for row in rows if row["held"]] == simulate(
        example()
    ).pairs


def test_an_agents_records_do_not_change_later():
    model = MarketModel(example(), agent_reporters={"asked": "held_by"})
    model.run_model()
    assert model.datacollector.get_agent_vars_dataframe()["asked"].iloc[1] == {}


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))])
def test_a_run_can_be_branched(clone):
    options = {"pace": 0.7, "heed": 0.8, "attention": 2, "seed": 3}
    model = MarketModel(MARKET, "ada", agent_reporters={"name": "name"}, **options)
    for _ in range(3):
        model.step()
    early, before = model.result(), model.log.to_frame()
    same, other = clone(model), clone(model)
    for woman in other.receivers:
        woman.policy = DA()
    for each in (same, other):
        each.run_model()
    assert model.round == 3
    model.run_model()
    whole = simulate(MARKET, "ada", **options)
    assert list(same.log) == list(model.log) == list(whole.log)
    assert other.result().preemptive_rejections == early.preemptive_rejections
    assert early.log.to_frame().equals(before)
    assert mesa.Agent(same).unique_id == mesa.Agent(model).unique_id == 30


def test_a_subclass_of_a_policy_has_its_own_name():
    quiet, loud, half = (
        type("Quiet", (DA,), {}),
        type("Loud", (ADA,), {}),
        type("Half", (Partial,), {}),
    )
    named = type("Child", (type("Parent", (ADA,), {"name": "ours"}),), {})
    both = compare(example(), [quiet(), loud(), half(0.5), half(0.2), named(), DA()])
    assert list(both.results) == ["da", "Quiet", "Loud", "Half(0.5)", "Half(0.2)", "ours"]


def test_names_given_to_compare_reach_the_plots():
    both = compare(example(), {"w4 only": {"w4": "ada"}, "w5 only": {"w5": "ada"}, "all": "ada"})
    lines = plots.final_pairs_by_round(both).axes[0].lines
    assert [line.get_label() for line in lines] == ["DA", "w4 only", "w5 only", "all"]
    assert len({line.get_color() for line in lines}) == 4
    assert plots.round_graph(both, 1).axes[1].get_title() == "w4 only, round 1"
    assert both["all"].policy == "ada"
