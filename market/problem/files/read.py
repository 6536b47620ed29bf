"""Reading a whole market from one file."""

from market.errors import MarketError, plain
from market.problem.files.disk import FilePath, Report, decode, read_bytes, to_stderr
from market.problem.files.json_market import parse_json_market
from market.problem.market import Market


def read_market(
    path: FilePath,
    *,
    ties: str = "lottery",
    seed: int = 0,
    unlisted: str = "unacceptable",
    encoding: str | None = None,
    report: Report = to_stderr,
) -> Market:
    """Read a JSON market. `report` gets each line that says how the file was read."""
    text = decode(read_bytes(path), plain(path), encoding, report)
    try:
        return parse_json_market(text, ties=ties, seed=seed, unlisted=unlisted)
    except MarketError as error:
        raise MarketError(f"{plain(path)}: {error}") from None
