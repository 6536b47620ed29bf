"""The commands on the stable matchings of a market: stable and reduce."""

import json
import sys
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any

from market.cli.options import (
    Force,
    Json,
    MarketOut,
    option,
)
from market.cli.source import Source
from market.disk import check_writable
from market.display import as_text
from market.errors import plain
from market.files.json_market import format_json_market, write_market
from market.progress import to_stderr
from market.stability.normal_form import normal_form
from market.stability.text import (
    are_few,
    is_small,
    listing_blocks,
    normal_form_blocks,
    stable_blocks,
)

if TYPE_CHECKING:
    from market.stability.stable_set import StableMatchings

_LISTED_AT_MOST = 1000

Everything = Annotated[bool, option("--all", "Show every detail, however large the market.")]


def stable(
    source: Source,
    as_json: Json = False,
    listing: Annotated[
        bool, option("--list", f"List the matchings: up to --limit, or {_LISTED_AT_MOST:,}.")
    ] = False,
    limit: Annotated[int | None, option("--limit", "Stop counting and listing at N.", "N")] = None,
    everything: Everything = False,
) -> None:
    """Find every stable matching: the count, the rotations and the egalitarian one."""
    from market.stability.stable_set import StableMatchings

    matchings = StableMatchings(source.load())
    # Python will not print an integer of over 4,300 digits, and a count may have more. The limit
    # also guards the reading of files, so it is lifted only after that.
    sys.set_int_max_str_digits(0)
    count, exact = matchings.tally(limit, progress=True)
    most_listed = min(count, limit or _LISTED_AT_MOST)
    if not exact:
        to_stderr(f"Counting stopped at {count:,}; there are at least that many.")
    if listing and most_listed < count:
        to_stderr(f"Listing only the first {most_listed:,}. Raise --limit for more.")

    if as_json:
        summary = _json_summary(matchings, count, exact)
        if listing:
            summary["matchings"] = [matching.pairs for matching in islice(matchings, most_listed)]
        print(json.dumps(summary))
        return

    print(as_text(stable_blocks(matchings, count, exact, everything)))
    if matchings.rotations and not everything and not is_small(matchings.market):
        print("\nAdd --all to see every pair, rotation and stable partner.")
    if listing or are_few(matchings, count, exact):
        print(as_text(listing_blocks(matchings, most_listed)))


def _json_summary(matchings: "StableMatchings", count: int, exact: bool) -> dict[str, Any]:
    egalitarian = matchings.egalitarian
    return {
        "count": count,
        "rotations": len(matchings.rotations),
        "egalitarian": {"pairs": egalitarian.pairs, "cost": egalitarian.rank_sum},
        "exact": exact,
        "seed": matchings.market.seed,
        "partners": matchings.partners,
    }


def reduce(
    source: Source,
    as_json: Json = False,
    everything: Everything = False,
    out: MarketOut = None,
    force: Force = False,
) -> None:
    """Delete unattractive alternatives (IDUA), pass by pass, to reach the normal form."""
    if out:
        check_writable(out, force)
    form = normal_form(source.load())
    if out:
        write_market(form.market, out, overwrite=force)
        to_stderr(f"Saved the normal form to {plain(out)}")
    if as_json:
        print(format_json_market(form.market, ascii_only=True), end="")
        return
    print(as_text(normal_form_blocks(form, everything)))
    if not everything and not is_small(form.market):
        print("Add --all to see every deletion and list.")
