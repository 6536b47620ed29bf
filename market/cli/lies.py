"""The command that looks for a profitable lie: one person's, or anybody's."""

import json
from dataclasses import asdict
from typing import Annotated, Any

from market.cli.options import Json, Propose, argument, option
from market.cli.people import (
    Order,
    Person,
    SideOf,
    find_person,
    read_order,
    typed_people,
    with_order,
)
from market.cli.schools import USUAL
from market.cli.source import Source
from market.display import as_text
from market.errors import MarketError, check_choice, joined, plain
from market.mechanisms import manipulation
from market.mechanisms.assign import check_mechanism, check_proposers
from market.presentation.text.lies import who_can_gain
from market.problem.market import Market
from market.problem.side import SIDES, Name
from market.progress import progress_bar


def manipulate(
    source: Source,
    name: Annotated[str | None, argument("PERSON")] = None,
    person: Person = None,
    side: SideOf = None,
    mechanism: Annotated[str, option("--mechanism", f"{joined(USUAL, last='or')}.", "NAME")] = "da",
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
    serial_order = read_order(market, order) if mechanism == "serial" else None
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
                order=serial_order,
                seed=source.seed,
                limit=limit,
                propose=propose,
            )
            attempts.append((side, attempt))
            advance(1)

    seeds: dict[str, Any] = {"seed": market.seed}
    if mechanism == "serial" and not order and not market.housing:
        seeds["run_seed"] = source.seed
    if as_json:
        summaries = [_summary(side, attempt, propose) | seeds for side, attempt in attempts]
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
        print(f"(order drawn with seed {source.seed})")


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


def _summary(side: str, attempt: manipulation.Manipulation, propose: str) -> dict[str, Any]:
    summary = asdict(attempt)
    del summary["proposers"]  # a word for the text; programs have `propose`
    return summary | {"side": side, "propose": propose}
