"""The commands about people's own files: convert and check."""

import json
from typing import Annotated

import typer

from market.analysis.reasons import instabilities
from market.analysis.stability import is_stable
from market.errors import MarketError, counted, plain
from market.files.disk import check_writable, to_stderr, writing
from market.files.json_market import format_json_market
from market.files.list_text import format_market
from market.files.matching_file import read_matching
from market.presentation.cli.options import Force, Json, MarketOut, option
from market.presentation.cli.source import Source


def convert(
    source: Source,
    out: MarketOut = None,
    force: Force = False,
    as_json: Json = False,
    as_text: Annotated[bool, option("--text", "Write lists such as m1: w2 > w1 instead.")] = False,
) -> None:
    """Turn any input into a JSON market or plain lists, with its ties broken."""
    if as_json and as_text:
        raise MarketError("Give --json or --text, not both.")
    if out:
        check_writable(out, force)
    market = source.load()
    if out:
        with writing(out, force) as draft:
            text = format_market(market) + "\n" if as_text else format_json_market(market)
            draft.write_text(text, encoding="utf-8")
        to_stderr(f"Saved the market to {plain(out)}")
    if as_json or not out:
        print(
            format_market(market)
            if as_text
            else format_json_market(market, ascii_only=True).rstrip()
        )


def check(
    source: Source,
    matching: Annotated[
        str | None, typer.Argument(help="A table with a person and their partner on each row.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Test a matching, and give the reason for each blocking pair. Exits with 1 if unstable."""
    if matching is None and source.given_by_options:
        matching, source.input = source.input, None
    if matching is None:
        raise MarketError("Give the market, then the matching: market check INPUT MATCHING.")
    market = source.load()
    given = read_matching(market, matching, encoding=source.encoding)
    # Whoever made the matching never saw our lottery, so ties stand unless a rule is named.
    weak = source.ties is None
    faults = instabilities(given, weak=weak)
    stable = not any(faults.values())
    if as_json:
        pairs = {f"{kind}_pairs": list(found) for kind, found in faults.items()}
        reasons = [reason for found in faults.values() for reason in found.values()]
        print(json.dumps({"stable": stable, **pairs, "reasons": reasons, "seed": market.seed}))
    elif stable:
        print("Stable: there is no blocking pair, and everybody's partner is on their list.")
    else:
        counts = (counted(len(found), f"{kind} pair") for kind, found in faults.items() if found)
        print(f"Not stable: {' and '.join(counts)}.")
        for kind, found in faults.items():
            for (man, woman), reason in found.items():
                verb = "block" if kind == "blocking" else "cannot be a pair"
                print(f"  {plain(man)} and {plain(woman)} {verb}: {reason}.")
    if stable and weak and not is_stable(market, given):
        to_stderr("Tied people were treated as equal. To judge by broken ties, add --ties RULE.")
    raise typer.Exit(0 if stable else 1)
