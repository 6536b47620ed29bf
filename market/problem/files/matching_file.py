"""Saving a matching as a table."""

from market.problem.files.disk import FilePath
from market.problem.files.spreadsheet import guard, write_csv
from market.problem.matching import Matching


def write_matching(matching: Matching, path: FilePath, *, overwrite: bool = False) -> None:
    """Save a row for each pair, with both ranks, and a row for each unmatched person."""
    seed = [] if matching.market.seed is None else [matching.market.seed]
    rows: list[list[object]] = [["man", "woman", "man_rank", "woman_rank", *["seed"] * len(seed)]]
    rows += [[*row, *seed] for row in matching.rows()]
    write_csv(path, ([guard(cell) for cell in row] for row in rows), matching.market, overwrite)
