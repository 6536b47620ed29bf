"""Nothing random is shared by accident, and an interval covers every source of chance."""

import random

import numpy as np

from market import Cutoff, MarketModel, Policy, Strategy, random_market, simulate


def test_no_stream_of_a_model_replays_another_or_the_markets():
    model = MarketModel(random_market(5, seed=7), seed=7)
    streams = [agent.rng for agent in model.agents] + [model.rng, np.random.default_rng(7)]
    streams += [np.random.default_rng(child) for child in np.random.SeedSequence(7).spawn(20)]
    draws = np.concatenate([stream.random(50) for stream in streams])
    assert len(set(draws)) == len(draws)
    assert model.proposers[0].random.random() != random.Random(7).random()


class Marking(Strategy):
    def __init__(self):
        self.draws = {}

    def choose(self, man):
        self.draws.setdefault(man.name, man.rng.random())
        return man.best_option


class Moody(Policy):
    def preempt(self, woman):
        return Cutoff(woman.cutoff) if woman.rng.random() < 0.5 else None


def test_a_mans_draws_follow_the_seed_and_nothing_that_others_do():
    market = random_market(8, seed=1)
    alone, among_others, reseeded = Marking(), Marking(), Marking()
    simulate(market, strategy=alone, seed=1)
    simulate(market, Moody(), strategy=among_others, pace=0.3, seed=1)
    simulate(market, strategy=reseeded, seed=2)
    assert alone.draws == among_others.draws != reseeded.draws


def test_a_mans_draws_say_nothing_of_the_numbers_that_drew_his_market():
    marking = Marking()
    simulate(random_market(300, 1, seed=3), strategy=marking, seed=3)
    drew_the_market = np.random.default_rng(3).random(300)
    assert abs(np.corrcoef(list(marking.draws.values()), drew_the_market)[0, 1]) < 0.2
