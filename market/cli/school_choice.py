"""The commands on school choice: assign, efficient and manipulate."""

import gc
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

from market.cli.options import Force, Json, Propose, argument, check_picture, option, split_names
from market.cli.people import (
    Order,
    Person,
    SideOf,
    find_person,
    serial_order,
    typed_people,
    with_order,
)
from market.cli.runs import print_trace
from market.cli.source import Source
from market.disk import check_writable
from market.display import as_text
from market.errors import MarketError, check_choice, joined, plain
from market.files.spreadsheet import matching_type, write_matching
from market.mechanisms import manipulation
from market.mechanisms.assign import LABELS, check_mechanism, check_proposers
from market.mechanisms.assign import assign as run_mechanism
from market.mechanisms.eada import eada
from market.mechanisms.least_rank import LEAST_RANK, score
from market.mechanisms.picking_orders import efficient_matchings
from market.mechanisms.schools import Assignment, check_students
from market.presentation.text.efficient import efficient_blocks, efficient_json
from market.presentation.text.mechanisms import (
    lottery_remark,
    messages_table,
    rerun_totals,
    scorecard,
    side_by_side,
    who_can_gain,
)
from market.problem.market import Market
from market.problem.matching import Matching
from market.problem.side import SIDES, Name
from market.progress import progress_bar, to_stderr
from market.simulation.records.result import SHOWN_PAIRS
from market.simulation.run import simulate

# The others run only when named. ADA's outcome is DA's.
_USUAL = [name for name in LABELS if name not in ("ada", LEAST_RANK)]
_USUAL_FOR_HOUSES = ["ttc", *(name for name in _USUAL if name != "ttc")]
_MOST_EFFICIENT = 1000  # in the text; six students have 720 at most

# For "da" and "ada", the messages that EADA sends in all if it reruns that policy.
_Messages = dict[str, dict[str, int]]


@contextmanager
def _collecting_garbage_seldom() -> Iterator[None]:
    """Save a fifth of the time for 20,000 students, whose many small objects are no garbage."""
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


@_collecting_garbage_seldom()
def assign(
    source: Source,
    names: Annotated[
        list[str] | None,
        option("--mechanism", f"Default: {', '.join(_USUAL)}. Also {LEAST_RANK}.", "NAMES"),
    ] = None,
    order: Order = None,
    trace: Annotated[bool, option("--trace", "Show each mechanism step by step.")] = False,
    show_all: Annotated[bool, option("--all", f"Show every student, not {SHOWN_PAIRS}.")] = False,
    out: Annotated[Path | None, option("--out", "Save one mechanism's matching.", "FILE")] = None,
    picture: Annotated[
        Path | None, option("--plot", "Save the ranks as a picture.", "FILE")
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Set DA, Boston, serial dictatorship, TTC and EADA side by side on one market."""
    chosen = [check_mechanism(name) for name in split_names(names or _USUAL)]
    if out:
        _check_out(out, chosen, force)
    check_picture(picture, force)
    market = check_students(source.load())
    market = with_order(market, order, is_for_serial="serial" in chosen)
    if market.housing and not names:
        chosen = _USUAL_FOR_HOUSES

    outcomes = {}
    for name in chosen:
        students_in_order = serial_order(market, order, name)
        outcomes[name] = run_mechanism(market, name, order=students_in_order, seed=source.seed)

    if trace:
        _print_traces(market, outcomes, as_json)
    shows_messages = as_json or not market.housing
    messages = _eada_messages(market, outcomes) if shows_messages else {}
    if as_json:
        print(json.dumps(_json_scorecards(outcomes, messages)))
    else:
        most_students = len(market.men) if show_all else SHOWN_PAIRS
        print(as_text(side_by_side(outcomes, most_students)))
        if messages:
            print("\n" + as_text([messages_table(messages)]))

    if out:
        write_matching(outcomes[chosen[0]], out, overwrite=force)
        to_stderr(f"Saved the matching to {plain(out)}")
        if market.men.has_ties:
            to_stderr("Its ranks go by the ties as they were broken.")
    if picture:
        from market.presentation import plots

        plots.save(plots.rank_distribution(outcomes), picture, overwrite=force)
        to_stderr(f"Saved {plain(picture)}")


def _check_out(out: Path, chosen: list[str], force: bool) -> None:
    """Refuse an --out that could not be saved, before the work."""
    if len(chosen) > 1:
        raise MarketError("--out saves one matching, so name one --mechanism.")
    check_writable(out, force)
    matching_type(out)  # refuses an unknown ending


def _print_traces(market: Market, outcomes: dict[str, Matching], as_json: bool) -> None:
    for name, outcome in outcomes.items():
        if isinstance(outcome, Assignment):
            print_trace(outcome, as_json)
        else:
            # The outcome may come from the compiled engine, which keeps no log.
            print_trace(simulate(market, name), as_json)


def _eada_messages(market: Market, outcomes: dict[str, Matching]) -> _Messages:
    """Count EADA's messages under DA and under ADA, if it is among the outcomes."""
    rerunning_da = outcomes.get("eada")
    if not isinstance(rerunning_da, Assignment):
        return {}
    rerunning_ada = eada(market, "ada")
    return {"da": rerun_totals(rerunning_da), "ada": rerun_totals(rerunning_ada)}


def _json_scorecards(
    outcomes: dict[str, Matching], messages: _Messages
) -> dict[str, dict[str, Any]]:
    cards = {name: scorecard(outcome) | outcome.seeds for name, outcome in outcomes.items()}
    serial = outcomes.get("serial")
    if isinstance(serial, Assignment):
        cards["serial"]["order"] = serial.order
    if LEAST_RANK in outcomes:
        cards[LEAST_RANK] |= score(outcomes[LEAST_RANK])._asdict()
    if messages:
        cards["eada"]["messages"] = messages
    return cards


def efficient(
    source: Source,
    show_all: Annotated[bool, option("--all", f"Show them all, not {_MOST_EFFICIENT:,}.")] = False,
    as_json: Json = False,
) -> None:
    """List every efficient matching, with a picking order and its chance under a random one."""
    matchings = efficient_matchings(source.load())
    if as_json:
        print(json.dumps(efficient_json(matchings)))
    else:
        most = len(matchings) if show_all else _MOST_EFFICIENT
        print(as_text(efficient_blocks(matchings, most)))


def manipulate(
    source: Source,
    name: Annotated[str | None, argument("PERSON")] = None,
    person: Person = None,
    side: SideOf = None,
    mechanism: Annotated[
        str, option("--mechanism", f"{joined([*_USUAL, LEAST_RANK], last='or')}.", "NAME")
    ] = "da",
    propose: Propose = "men",
    order: Order = None,
    limit: Annotated[int | None, option("--limit", "The most lists to try.", "N")] = None,
    as_json: Json = False,
) -> None:
    """Look for a lie that gets one person more than the truth does.

    PERSON is who might lie, as in: market manipulate paper-example w1

    With no PERSON it tries everybody, or everybody on --side.
    """
    mechanism = check_mechanism(mechanism)
    check_proposers(mechanism, propose)
    typed_names = typed_people(source, name, person)
    if typed_names:
        market, who, side = find_person(source, typed_names, side, "manipulate")
        liars = [(who, side)]
    else:
        market = source.load(default="paper-example")
        liars = _everybody(market, side)
    market = with_order(market, order, is_for_serial=mechanism == "serial")
    students_in_order = serial_order(market, order, mechanism)
    if limit is None:
        limit = manipulation.default_limit(market, len(liars))

    attempts = []
    with progress_bar("Trying people", len(liars)) as advance:
        for who, side in liars:
            attempt = manipulation.manipulate(
                market,
                who,
                mechanism,
                side=side,
                order=students_in_order,
                seed=source.seed,
                limit=limit,
                propose=propose,
            )
            attempts.append((side, attempt))
            advance(1)

    seeds: dict[str, Any] = {"seed": market.seed}
    draws_an_order = mechanism == "serial" and not order and not market.housing
    if draws_an_order or mechanism == LEAST_RANK:
        seeds["run_seed"] = source.seed
    if as_json:
        summaries = [_json_attempt(side, attempt, propose) | seeds for side, attempt in attempts]
        print(json.dumps(summaries[0] if typed_names else summaries))
        return

    if typed_names:
        _, only_attempt = attempts[0]
        print(only_attempt)
    else:
        print(as_text(who_can_gain(market, attempts)))
    if market.description:
        print(f"({plain(market.description)})")
    if "run_seed" in seeds:
        print(f"({lottery_remark(mechanism, source.seed)})")


def _everybody(market: Market, only_side: str | None) -> list[tuple[Name, str]]:
    """Return each person who hands in a list, with their side."""
    sides = ["men"] if market.housing else list(SIDES)
    if only_side:
        sides = [check_choice(only_side, SIDES, "--side")]
    people = []
    for side in sides:
        names, _ = market.sides(side)
        people += [(name, side) for name in names]
    if not people:
        raise MarketError("There is nobody in this market who could lie.")
    return people


def _json_attempt(side: str, attempt: manipulation.Manipulation, propose: str) -> dict[str, Any]:
    summary = asdict(attempt)
    del summary["proposers"]  # a word for the text; programs have `propose`
    return summary | {"side": side, "propose": propose}
