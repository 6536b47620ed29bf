"""Random markets among irrelevant columns, titles and comments: the right market, or a refusal."""

import tempfile
from collections import Counter
from pathlib import Path
from random import Random

from sheets import NAMES, drawn, save, table, turned

from market import Market, MarketError, read_tables

CLUTTER = {
    "Submitted": lambda rng: f"2025-03-0{rng.randint(1, 9)} 10:{rng.randint(10, 59)}",
    "E-mail": lambda rng: f"u{rng.randrange(10**6)}@example.org",
    "Fachrichtung": lambda rng: rng.choice(["law", "art", "physics"]),
    "Dietary preference": lambda rng: rng.choice(["vegan", "any", ""]),
    "Year": lambda rng: str(rng.randint(1, 4)),
    "Zahl": lambda rng: str(rng.randint(1, 4)),
    "GPA": lambda rng: f"{rng.uniform(2, 4):.2f}",
    "Anything else?": lambda rng: rng.choice(["", "no, thanks", "see you; bye"]),
}


def cluttered(rows, headed, rng):
    for title in rng.sample(list(CLUTTER), rng.randint(0, 3) * headed):
        place = rng.randint(0, len(rows[0]))
        cells = [title, *(CLUTTER[title](rng) for _ in rows[1:])]
        rows = [[*row[:place], cell, *row[place:]] for row, cell in zip(rows, cells, strict=True)]
    return rows


def commented(rows, rng):
    rows = list(rows)
    for _ in range(rng.choice([0, 0, 1, 2])):
        rows.insert(rng.randint(0, len(rows)), ["# checked by the office"])
    return rows + [["Exported from the portal on 2025-03-09"]] * (rng.random() < 0.1)


def as_sets(market):
    return [
        {name: (row, side.capacity(name)) for name, row in side.items()} for side in market.sides()
    ]


def attempt(seed):
    """Return "read" or "refused", having checked whatever was read."""
    rng = Random(seed)
    names, people, lists, seats = drawn(rng)
    with tempfile.TemporaryDirectory() as folder:
        paths, layouts = [], {}
        for side, own, others in zip(("men", "women"), lists, people[::-1], strict=True):
            styles = ["padded", "form", "one cell", "grid", "ranks", "scores", "long", "long"]
            style = rng.choice(styles + ["ragged"] * (names is not NAMES[-1]))
            rows, layout = table(own, others, style, rng)
            rows = cluttered(rows, style != "ragged", rng)
            if style in ("ragged", "padded", "ranks", "scores") and rng.random() < 0.25:
                rows, layout = turned(rows), f"{layout}-by-column"
            layouts[f"{side}_layout"] = rng.choice([layout, layout, None])
            paths.append(save(commented(rows, rng), Path(folder) / f"{side}.csv", rng))
        rows = cluttered([["name", "seats"], *([n, str(s)] for n, s in seats.items())], True, rng)
        paths.append(save(commented(rows, rng), Path(folder) / "seats.csv", rng))
        try:
            market = read_tables(*paths, **layouts, report=len)
        except MarketError:
            return "refused"
        assert as_sets(market) == as_sets(Market(*lists, {"women": seats})), seed
        return "read"


def test_clutter_never_changes_the_market():
    hard = [7172, 9055, 10633, 10766, 11141, 11315]  # rare coincidences of names and numbers
    outcomes = Counter(map(attempt, [*range(250), *hard]))
    assert outcomes["read"] > 170  # so refusing everything does not pass
