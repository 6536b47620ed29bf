"""What always holds, on markets of every shape."""

from itertools import permutations

from hypothesis import given, settings
from hypothesis import strategies as st
from reference import all_matchings, all_stable_matchings, literal_blocking_pairs, literal_run
from strategies import markets, policies, runs, sides

from market import Market, Partial, blocking_pairs, is_stable, simulate, unacceptable_pairs


@settings(max_examples=300)
@given(runs())
def test_the_agents_follow_the_rules_to_the_letter(run):
    market, propose, share_of = run
    result = simulate(market, policies(share_of), propose=propose)
    messages, met = literal_run(market, propose, share_of)
    assert sorted(result.log) == sorted(messages)
    assert result.met == met

    kinds = [kind for _, kind, _, _ in messages]
    offers = [m for m in messages if m[1] == "proposal"]
    busy = {now for now, _, m, w in offers if (now, "direct_rejection", w, m) not in messages}
    rounds = len({m[0] for m in offers})
    assert result.counts == {
        "rounds": rounds,
        "idle_rounds": rounds - len(busy),
        "proposals": len(offers),
        "direct_rejections": len(offers) - len(met),
        "preemptive_rejections": kinds.count("preemptive_rejection"),
        "announcements": len({(m[0], m[2]) for m in messages if m[1] == "preemptive_rejection"}),
    }


@settings(max_examples=250)
@given(runs(most=8))
def test_preemption_only_speeds_things_up(run):
    market, propose, share_of = run
    da = simulate(market, "da", propose=propose)
    fast = simulate(market, policies(share_of), propose=propose)
    assert fast.pairs == da.pairs
    assert is_stable(market, fast)
    assert fast.proposals <= da.proposals
    assert fast.rounds <= da.rounds
    assert fast.direct_rejections + fast.preemptive_rejections >= da.direct_rejections
    when = {(m.sender, m.recipient): m.round for m in da.log.filter(kind="proposal")}
    assert all(m.round <= when[m.sender, m.recipient] for m in fast.log.filter(kind="proposal"))
    rejections = [(m.sender, m.recipient) for m in fast.log if m.kind != "proposal"]
    assert len(set(rejections)) == len(rejections)


@given(markets(), sides)
def test_the_ends_of_partial_are_da_and_ada(market, propose):
    for share, name in ((0, "da"), (1, "ada")):
        ours, theirs = (simulate(market, p, propose=propose) for p in (Partial(share), name))
        assert list(ours.log) == list(theirs.log)


@given(markets(most=8))
def test_ada_is_never_idle_when_every_entry_is_returned_and_has_a_place(market):
    mutual = market.drop_unreturned()
    places = {w: max(1, market.women.capacity(w)) for w in market.women}
    capacities = {"men": market.men.capacities, "women": places}
    assert simulate(Market(mutual.men, mutual.women, capacities), "ada").idle_rounds == 0


@given(markets(most=4, men_capacity=2, women_capacity=2, least=2), sides)
def test_proposers_get_their_best_stable_partners(market, propose):
    proposers, own = market.sides(propose)[0], ["men", "women"].index(propose)

    def ranks(pairs, person):
        return sorted(proposers[person].index(p[1 - own]) for p in pairs if p[own] == person)

    ours = simulate(market, "ada", propose=propose).pairs
    stable = all_stable_matchings(market)
    assert frozenset(ours) in stable
    for other in stable:
        for person in proposers:
            pairs = zip(ranks(ours, person), ranks(other, person), strict=True)
            assert all(a <= b for a, b in pairs)


@settings(max_examples=60)
@given(markets(most=4, men_capacity=1, least=2))
def test_a_proposer_cannot_gain_by_lying(market):
    capacities = {"men": market.men.capacities, "women": market.women.capacities}
    truth = market.men["m0"]

    def outcome(report):
        told = Market({**market.men, "m0": report}, market.women, capacities)
        partner = dict(simulate(told, "ada").pairs).get("m0")
        return truth.index(partner) if partner in truth else len(truth)

    lies = [lie for size in (1, 2) for lie in permutations(market.women, size)]
    assert outcome(truth) <= min(map(outcome, lies))


@given(markets(most=3, men_capacity=2, women_capacity=2, least=1), st.randoms())
def test_the_checker_agrees_with_the_definition_on_any_matching(market, rng):
    matchings = list(all_matchings(market, acceptable_only=False))
    for pairs in rng.sample(matchings, min(10, len(matchings))):
        blocking = literal_blocking_pairs(market, pairs)
        unlisted = [(m, w) for m, w in pairs if w not in market.men[m] or m not in market.women[w]]
        assert blocking_pairs(market, pairs) == blocking
        assert unacceptable_pairs(market, pairs) == unlisted
        assert is_stable(market, pairs) == (not blocking and not unlisted)


@given(markets(), st.randoms())
def test_the_order_of_agents_does_not_matter(market, rng):
    men, women = (dict(rng.sample(list(s.items()), len(s))) for s in market.sides())
    capacities = {s.label: {name: s.capacity(name) for name in s} for s in market.sides()}
    shuffled = Market(men, women, capacities)
    assert set(simulate(shuffled, "ada").log) == set(simulate(market, "ada").log)
