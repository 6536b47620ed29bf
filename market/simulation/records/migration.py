"""Loading results that earlier releases pickled, by giving them today's attributes."""

from collections import defaultdict
from types import SimpleNamespace
from typing import Any

import numpy as np

from market.simulation.machinery.conditions import Conditions
from market.simulation.records.events import (
    DIRECT,
    NOBODY,
    NOT_YET,
    PROPOSAL,
    Couple,
    Event,
    History,
)

# Such a pickle may name these classes. `moved.py` sends it here for them.
Departures = SimpleNamespace
_RoundsByCouple = SimpleNamespace

_NOBODY_LEFT = Departures(proposers={}, receivers={}, lapsed={})
_KEPT = ("batches", "rounds", "finished", "conditions", "run_seed", "rounds_waited")

Attributes = dict[str, Any]
_Row = tuple[int, ...]  # of `History.events`


def migrated_result(saved: Attributes) -> Attributes:
    """In release 0.1.0 every run finished, with no options."""
    unsaid = {"finished": True, "conditions": Conditions(), "strategy": None}
    return unsaid | {"name": saved["policy"]} | saved


def migrated_log(saved: Attributes) -> Attributes:
    """In release 0.1.0 a log had only its letters, and there were some in every round."""
    if "history" in saved:
        return saved
    batches = tuple(saved["batches"])
    rounds = batches[-1].round if batches else 0
    history: Attributes = {
        "batches": batches,
        "rounds": rounds,
        "finished": True,
        "conditions": Conditions(),
        "run_seed": None,
        "late": {},
        "given_up": {},
    }
    return saved | {"history": History(**migrated_history(history))}


def migrated_history(saved: Attributes) -> Attributes:
    """Up to release 0.3.0 it had no `events`. `late` gave the round of each late answer."""
    if "events" in saved:
        return saved
    rows = _holds(saved) + _departures(saved)
    rows += [(number, Event.GAVE_UP, *couple) for couple, number in saved["given_up"].items()]
    rows.sort(key=lambda row: row[0])
    kept = {name: saved[name] for name in _KEPT if name in saved}
    return kept | {"events": np.array(rows, np.int32).reshape(-1, 4)}


def _holds(saved: Attributes) -> list[_Row]:
    answered: dict[int, list[Couple]] = defaultdict(list)  # by round
    rejected: dict[int, set[Couple]] = defaultdict(set)
    for batch in saved["batches"]:
        if batch.kind == PROPOSAL:
            for couple in batch.couples():
                answered[saved["late"].get(couple, batch.round)].append(couple)
        elif batch.kind == DIRECT:
            rejected[batch.round].update(batch.couples())

    rows: list[_Row] = []
    for number in range(1, saved["rounds"] + 1):
        for couple in sorted(rejected[number].difference(answered[number])):
            rows.append((number, Event.DISPLACED, *couple))
        for couple in answered[number]:
            if couple not in rejected[number]:
                rows.append((number, Event.HELD, *couple))
    return rows


def _departures(saved: Attributes) -> list[_Row]:
    departures = saved.get("departures", _NOBODY_LEFT)
    rows: list[_Row] = []
    rows += [(number, Event.LEFT, man, NOBODY) for man, number in departures.proposers.items()]
    rows += [(number, Event.LEFT, NOBODY, woman) for woman, number in departures.receivers.items()]
    for couple, number in departures.lapsed.items():
        was_unanswered = saved["late"].get(couple) == NOT_YET
        event = Event.PROPOSAL_LAPSED if was_unanswered else Event.HOLD_LAPSED
        rows.append((number, event, *couple))
    return rows
