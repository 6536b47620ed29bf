"""The command that converts people's own files."""

from typing import Annotated

from market.cli.options import Force, Json, MarketOut, option
from market.cli.source import Source
from market.disk import check_writable, writing
from market.errors import MarketError, plain
from market.files.json_market import format_json_market
from market.files.notation.format_text import format_market
from market.progress import to_stderr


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
            if as_text:
                draft.write_text(format_market(market) + "\n", encoding="utf-8")
            else:
                draft.write_text(format_json_market(market), encoding="utf-8")
        to_stderr(f"Saved the market to {plain(out)}")
        if not as_json:  # --json asks for it on standard output too
            return

    if as_text:
        print(format_market(market))
    else:
        print(format_json_market(market, ascii_only=True).rstrip())
