"""Hypothesis strategies for markets of every shape."""

from hypothesis import strategies as st

from market import Margin, Market, Partial


@st.composite
def markets(draw, most=6, men_capacity=3, women_capacity=3, least=0):
    # A plain seeded generator fills the lists: Hypothesis's own favours near-sorted ones.
    rng = draw(st.randoms(use_true_random=True))
    men = [f"m{i}" for i in range(rng.randint(least, most))]
    women = [f"w{i}" for i in range(rng.randint(least, most))]
    lists, capacities = {}, {}
    for side, people, others, most_places in (
        ("men", men, women, men_capacity),
        ("women", women, men, women_capacity),
    ):
        keep = rng.choice([1, 1, 0.85, 0.5])
        lists[side] = {
            person: [other for other in rng.sample(others, len(others)) if rng.random() < keep]
            for person in people
        }
        places = rng.choice([[1], [0, *list(range(1, most_places + 1)) * 3]])
        capacities[side] = {person: rng.choice(places) for person in people}
    return Market(lists["men"], lists["women"], capacities)


@st.composite
def tied_markets(draw, most=5):
    """Schools with seats, or houses; short lists and ties. It comes with the ranks as typed."""
    rng = draw(st.randoms(use_true_random=True))
    students = [f"s{i}" for i in range(rng.randint(0, most))]
    schools = [f"c{i}" for i in range(rng.randint(0, 4))]
    keep, tie = rng.choice([1, 1, 0.8, 0.5]), rng.choice([0, 0, 0.4])

    def weak_list(others):
        groups = []
        for other in rng.sample(others, len(others)):
            if rng.random() < keep:
                if groups and rng.random() < tie:
                    groups[-1].append(other)
                else:
                    groups.append([other])
        return groups

    lists = {student: weak_list(schools) for student in students}
    if rng.random() < 0.3:
        owners = dict(zip(students, schools[: rng.choice([2, 4])], strict=False))
        vacant = schools[len(owners) :]
        market = Market.from_owners(lists, owners, vacant=vacant, seed=rng.randrange(9))
        for owner, house in owners.items():
            if not any(house in group for group in lists[owner]):
                lists[owner].append([house])
    else:
        capacities = {
            "men": {student: int(rng.random() < 0.95) for student in students},
            "women": {school: rng.choice([0, 1, 1, 1, 1, 2, 3]) for school in schools},
        }
        priorities = {school: weak_list(students) for school in schools}
        market = Market(lists, priorities, capacities, seed=rng.randrange(9))
    ranks = {
        (student, school): 1 + sum(map(len, groups[:place]))
        for student, groups in lists.items()
        for place, group in enumerate(groups)
        for school in group
    }
    return market, ranks


sides = st.sampled_from(["men", "women"])
shares = st.sampled_from([0, 1, 1, 0.05, 0.25, 0.5, 0.7, 0, (0, 1.5), (0.25, 1), (0.1, 2), (1, 1)])


@st.composite
def runs(draw, **shape):
    """A market, the proposing side, and each receiver's share of pre-emption or (gap, scale)."""
    market, propose = draw(markets(**shape)), draw(sides)
    receivers = market.sides(propose)[1]
    if draw(st.booleans()):
        return market, propose, dict.fromkeys(receivers, draw(shares))
    return market, propose, {name: draw(shares) for name in receivers}


def policies(share_of):
    return {
        name: {0: "da", 1: "ada"}.get(s) or (Margin(*s) if isinstance(s, tuple) else Partial(s))
        for name, s in share_of.items()
    }


deadlines = st.sampled_from([None, 0, 1, 2, 3, 5])
behaviour = st.fixed_dictionaries(
    {
        "pace": st.sampled_from([1, 0.3, 0.7]),
        "heed": st.sampled_from([1, 0, 0.5]),
        "attention": st.sampled_from([None, 1, 2]),
        "seed": st.integers(0, 99),
    }
)
post = st.fixed_dictionaries(
    {
        "delay": st.sampled_from([0, 1, 3]),
        "publish": st.sampled_from([None, None, 1, 2, 3]),
    }
)
leaving = st.fixed_dictionaries(
    {
        "leave": st.sampled_from([0.3, 0, (0.4, 0), (0, 0.4), 1]),
        "leave_by": st.sampled_from([4, 1, 9]),
    }
)


@st.composite
def changing(draw, recall=None):
    """Options for who comes and goes, but for `arrive`, which goes by role: see `with_late`."""
    rng = draw(st.randoms(use_true_random=True))
    recall = rng.random() < 0.8 if recall is None else recall
    return {
        "recall": recall,
        "leave": rng.choice([0.3, 0, (0.4, 0), (0, 0.4)]),
        "leave_by": rng.choice([4, 1, 9, 15]),
        "arrive": (rng.choice([0, 0.3, 0.45]), rng.choice([0, 0.3, 0.45]) if recall else 0),
        "arrive_by": rng.choice([2, 5, 12]),
        "turns": rng.random() < 0.25,
    }


def with_late(options, propose):
    """Turn the proposers' and receivers' shares of latecomers into the men's and the women's."""
    return options | {"arrive": options["arrive"][:: 1 if propose == "men" else -1]}
