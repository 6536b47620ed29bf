"""Several mechanisms on one market, side by side: their outcomes, and who can gain by lying."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from market.display import Block, Table
from market.errors import counted, joined
from market.mechanisms.assign import LABELS, assign
from market.mechanisms.efficiency import envious, improving_trade
from market.mechanisms.least_rank import LEAST_RANK, score
from market.mechanisms.manipulation import Manipulation, report_text
from market.mechanisms.owners import (
    blocking_coalition,
    has_one_core_outcome,
    is_individually_rational,
)
from market.mechanisms.schools import Assignment
from market.presentation.text.reasons import (
    blocking_reason,
    coalition_reason,
    staying_out_reasons,
    trade_reason,
)
from market.problem.market import Market, has_typed_ties
from market.problem.matching import Matching, as_matching
from market.problem.side import Array, Name, Side
from market.simulation.machinery.specs import policy_label
from market.simulation.records.counts import COUNT_LABELS, COUNTS
from market.stability.blocking import mutual_wishes, tied_ranks

_MOST_RANKS = 10  # lower choices share one row

Scorecard = dict[str, Any]


def scorecard(matching: Matching) -> Scorecard:
    """Return what `assign --json` prints. Only the keys that say so count tied options as equal."""
    card = _judged(matching, with_ties=False)
    as_typed = card
    if matching.market.men.has_ties or matching.market.women.has_ties:
        as_typed = _judged(matching, with_ties=True)
    card["stable_with_ties"] = as_typed["stable"]
    card["efficient_with_ties"] = as_typed["efficient"]
    return card


def _judged(matching: Matching, with_ties: bool) -> Scorecard:
    """Return a matching's ranks and verdicts, with the evidence."""
    market = matching.market
    trade = improving_trade(market, matching, with_ties=with_ties)
    # A student has one place, so he never wishes for the school that he has.
    blocking_students, their_schools = mutual_wishes(matching, weak=with_ties)
    blocking_pair = None  # the first is evidence enough
    if len(blocking_students):
        student = market.men.names[blocking_students[0]]
        school = market.women.names[their_schools[0]]
        blocking_pair = (student, school)
    ranks = tied_ranks(matching, "men") if with_ties else matching.pair_ranks["men"]
    card = {
        "pairs": matching.pairs,
        "unmatched": matching.unmatched,
        "ranks": dict(sorted(Counter(ranks.tolist()).items())),
        "justified_envy": envious(matching, with_ties),
        "stable": blocking_pair is None,
        "blocking_pairs": len(blocking_students),
        "blocking_pair": blocking_pair,
        "efficient": not trade,
        "trade": trade,
        "individually_rational": is_individually_rational(market, matching),
    }
    if has_one_core_outcome(market):
        card["in_core"] = not blocking_coalition(matching)
    return card


def side_by_side(outcomes: Mapping[str, Matching], most: int) -> Iterator[Block]:
    """Yield what the first `most` students get, the scorecards, and the faults of each outcome."""
    labels = [LABELS[name] for name in outcomes]
    matchings = list(outcomes.values())
    cards = [_judged(matching, with_ties=True) for matching in matchings]
    market = matchings[0].market

    yield f"Mechanisms on one market ({market})"
    yield ""
    yield _seats_table(market.men, labels, matchings, most)
    if market.housing:
        note = "In brackets: the person's rank of the house."
    else:
        note = "In brackets: the student's rank of the school."
    if len(market.men) > most:
        note += f" {len(market.men) - most:,} more are shown with --all."
    yield note
    yield ""
    yield _scores_table(market, labels, cards)
    if has_typed_ties(market):
        yield "Ranks and verdicts count tied options as equal."
    yield ""
    for label, matching, card in zip(labels, matchings, cards, strict=True):
        yield from _remarks(label, matching, card)
    if LEAST_RANK in outcomes:
        da = outcomes["da"] if "da" in outcomes else assign(market, "da")
        yield from _least_rank_beside_da(outcomes[LEAST_RANK], da)


def _seats_table(students: Side, labels: list[str], matchings: list[Matching], most: int) -> Table:
    """Return a row for each of the first students, with his school under each mechanism."""
    shown = students.names[:most]
    titles = labels
    columns = [_seat_cells(matching, set(shown)) for matching in matchings]
    market = matchings[0].market
    if market.housing:
        titles = ["owns", *labels]
        columns.insert(0, _seat_cells(as_matching(market, market.housing.owned), set(shown)))
    rows: list[list[Name]] = [[students.label, *titles]]
    for student in shown:
        cells = [column.get(student, "-") for column in columns]
        rows.append([student, *cells])
    return Table(rows, left=len(titles) + 1)


def _seat_cells(matching: Matching, students: set[Name]) -> dict[Name, str]:
    """Return a cell such as "oak (2)", a school and its rank, for those who have a seat."""
    ranks = tied_ranks(matching, "men").tolist()
    cells = {}
    for (student, school), rank in zip(matching.pairs, ranks, strict=True):
        if student in students:
            cells[student] = f"{school} ({rank})"
    return cells


def _scores_table(market: Market, labels: list[str], cards: list[Scorecard]) -> Table:
    """Return the scorecards, with a column for each mechanism."""
    rows = [["", *labels]]
    worst_rank = max(max(card["ranks"], default=0) for card in cards)
    for rank in range(1, min(worst_rank, _MOST_RANKS) + 1):
        rows.append(_row(f"choice {rank}", [card["ranks"].get(rank, 0) for card in cards]))
    if worst_rank > _MOST_RANKS:
        rows.append(_row("lower choices", [_with_lower_choices(card) for card in cards]))
    rows.append(_row("unplaced", [len(card["unmatched"]["men"]) for card in cards]))
    if not market.housing:  # houses have no tastes, so there is no stability to speak of
        rows.append(_row("with justified envy", [len(card["justified_envy"]) for card in cards]))
        rows.append(_row("blocking pairs", [card["blocking_pairs"] for card in cards]))
    for quality, title in qualities(market).items():
        answers = ["yes" if card[quality] else "no" for card in cards]
        rows.append([title, *answers])
    return Table(rows)


def qualities(market: Market) -> dict[str, str]:
    """Return the keys of the verdicts that suit a market, each with its title."""
    if not market.housing:
        return {"stable": "stable", "efficient": "efficient"}
    titles = {"individually_rational": "individually rational", "efficient": "efficient"}
    if has_one_core_outcome(market):
        titles["in_core"] = "in the core"
    return titles


def _with_lower_choices(card: Scorecard) -> int:
    """Return how many students have a choice too low to get a row of its own."""
    return sum(students for rank, students in card["ranks"].items() if rank > _MOST_RANKS)


def _row(title: str, counts: Iterable[int]) -> list[str]:
    return [title] + [f"{count:,}" for count in counts]


def _remarks(label: str, matching: Matching, card: Scorecard) -> Iterator[str]:
    """Yield why an outcome fails each verdict that it does, and serial dictatorship's order."""
    if card["blocking_pair"] and not matching.market.housing:
        student, school = card["blocking_pair"]
        yield f"{label} is not stable: {blocking_reason(matching, student, school)}."
    if not card["individually_rational"]:
        yield f"{label} is not individually rational: {staying_out_reasons(matching)[0]}."
    if card["trade"]:
        yield f"{label} is not efficient: {trade_reason(card['trade'])}."
    is_otherwise_sound = card["individually_rational"] and card["efficient"]
    if is_otherwise_sound and card.get("in_core") is False:
        yield f"{label} is not in the core: {coalition_reason(blocking_coalition(matching))}."
    if isinstance(matching, Assignment) and matching.order:
        order = joined(matching.order)
        if matching.run_seed is not None:
            order += f" (seed {matching.run_seed})"
        yield f"{label} went in the order {order}."


def _least_rank_beside_da(least: Matching, da: Matching) -> Iterator[str]:
    """Yield what the least total rank gains on DA, and at what price in justified envy."""
    market = least.market
    who = market.men.label
    ours = score(least)
    das = score(da)
    more = ours.placed - das.placed
    if more:
        yield f"Least rank places {more:,} more than DA: {ours.placed:,} against {das.placed:,}."
    else:
        yield f"Least rank places as many as DA: {ours.placed:,}."
    if das.placed:
        our_mean = ours.total_rank / ours.placed
        das_mean = das.total_rank / das.placed
        yield (
            f"Among those placed, its mean rank is {our_mean:.2f} against DA's {das_mean:.2f}, "
            f"and its total {ours.total_rank:,} against {das.total_rank:,}."
        )
    gains = _students_ranks(da) - _students_ranks(least)
    winners = np.count_nonzero(gains > 0)
    losers = np.count_nonzero(gains < 0)
    yield f"It is better than DA for {winners:,} of the {who}, and worse for {losers:,}."
    if not market.housing:
        # It leaves no seat empty that anybody wants, so every blocking pair is such a case.
        students, _ = mutual_wishes(least, weak=True)
        if len(students):
            cases = counted(len(students), "case")
            feeling_it = f"{len(np.unique(students)):,} of the {who}"
            yield f"It has {cases} of justified envy, felt by {feeling_it}. DA has none."
        else:
            yield "Like DA, it has no case of justified envy."
    yield f"If several matchings are as good, a lottery picks one (seed {least.seeds['run_seed']})."


def _students_ranks(matching: Matching) -> Array:
    """Return each student's rank of his school. Having none ranks below them all."""
    students, schools = matching.market.sides()
    ranks = np.full(len(students), len(schools) + 1)
    ranks[matching.column("men")] = tied_ranks(matching, "men")
    return ranks


def lottery_remark(mechanism: str, seed: int) -> str:
    """Return what a mechanism's lottery settled, for the small print."""
    if mechanism == LEAST_RANK:
        return f"equal total ranks settled by lottery, seed {seed}"
    return f"order drawn with seed {seed}"


def rerun_totals(outcome: Assignment) -> dict[str, int]:
    """Return EADA's counts over all its runs."""
    totals = {"runs": len(outcome.reruns)}
    for name in COUNTS:
        totals[name] = sum(counts[name] for counts in outcome.reruns)
    return totals


def messages_table(totals: Mapping[str, Mapping[str, int]]) -> Table:
    """Return EADA's counts, with a column for each policy that it reran."""
    labels = [policy_label(policy) for policy in totals]
    rows = [["EADA, rerunning", *labels]]
    for name in ("runs", "rounds", "proposals", "direct_rejections", "preemptive_rejections"):
        title = COUNT_LABELS.get(name, name)
        rows.append(_row(title, [counts[name] for counts in totals.values()]))
    return Table(rows)


def who_can_gain(market: Market, attempts: list[tuple[str, Manipulation]]) -> Iterator[Block]:
    """Yield a row for each person's attempt, which comes with their side, and then the verdict."""
    _, first_attempt = attempts[0]
    yield f"Lying under {first_attempt.setting}, while everybody else tells the truth"
    yield ""
    rows: list[list[object]] = [["who", "side", "the truth gets", "best lie", "the lie gets"]]
    for side, attempt in attempts:
        own_side, _ = market.sides(side)
        honest = attempt.with_ranks(attempt.honest)
        rows.append([attempt.person, own_side.label, honest, *_lie_cells(attempt)])
    yield Table(rows, left=len(rows[0]))
    yield ""

    gainers = [attempt.person for _, attempt in attempts if attempt.lie is not None]
    cut_short = [attempt for _, attempt in attempts if not attempt.exhaustive]
    if gainers:
        yield f"{len(gainers):,} of the {len(attempts):,} can gain by lying: {joined(gainers)}."
    elif cut_short:
        yield "No profitable lie was found, but one may exist."
    else:
        yield f"None of the {len(attempts):,} can gain by lying."
    if cut_short:
        people = counted(len(cut_short), "person", "people")
        yield f"For {people} the search was not exhaustive. Raise --limit for more."
    else:
        yield "The search was exhaustive."
    if any(attempt.places > 1 for _, attempt in attempts):
        yield "With several places, a gain is partners who are each as good, and one better."


def _lie_cells(attempt: Manipulation) -> list[str]:
    if attempt.lie is None:
        return ["none" if attempt.exhaustive else "none found", ""]
    return [report_text(attempt.lie), attempt.with_ranks(attempt.gained)]
