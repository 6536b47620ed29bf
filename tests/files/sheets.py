"""Writing markets as people do, in every layout."""

import csv
import io
import re

from openpyxl import Workbook

NAMES = [
    (
        [f"Student {letter}" for letter in "ABCDE"],
        ["Time Series", "Project A", "Option B", "School 2"],
    ),
    ([f"s{i}" for i in range(9)], [f"c{i}" for i in range(9)]),
    (
        ["Zoë", "O'Neil", "Ann Lee", "Mark", "0042", "Li, Wei"],
        ["Tea, cakes", "Lab (north)", "Oak", "Ré", "R&D"],
    ),
    ([str(i) for i in range(1, 9)], [str(i) for i in range(1, 9)]),
]
ORDINALS = ["1st", "2nd", "3rd", *(f"{i}th" for i in range(4, 10))]


def table(lists, others, style, rng):
    """Return rows in this style, and the layout option that names it."""
    longest = max(map(len, lists.values()))
    choices = [f"choice {i + 1}" for i in range(longest)]
    if style == "ragged":
        return [[name, *row] for name, row in lists.items()], "lists"
    if style == "padded":
        rows = [[name, *row, *["NA"] * (longest - len(row))] for name, row in lists.items()]
        return [["id", *choices], *rows], "lists"
    if style == "form":
        rows = [
            ["1/2/2025 9:00", n, "hello", *r, *[""] * (longest - len(r))] for n, r in lists.items()
        ]
        return [["Timestamp", "Your ID", "Comments", *choices], *rows], "lists"
    if style == "one cell":
        around, mark = rng.choice(["{}", "[{}]"]), rng.choice([", ", "; "])
        rows = [[name, around.format(mark.join(row))] for name, row in lists.items()]
        return [["name", "preferences"], *rows], "lists"
    if style == "long":
        rows = [[n, other, str(i + 1)] for n, r in lists.items() for i, other in enumerate(r)]
        return [["person id", "option id", "rank"], *rng.sample(rows, len(rows))], "long"
    value, blank = {
        "grid": (lambda i: f"{ORDINALS[i]} choice", ""),
        "ranks": (lambda i: str(i + 1), rng.choice(["0", "", "NA"])),
        "scores": (lambda i: str(7.25 - 3 * i), rng.choice(["", "NA"])),
    }[style]
    header = [f"Rank them [{other}]" for other in others] if style == "grid" else others
    rows = [
        [n, *(value(r.index(o)) if o in r else blank for o in others)] for n, r in lists.items()
    ]
    return [["id", *header], *rows], "scores" if style == "scores" else "ranks"


def turned(rows):
    width = max(map(len, rows))
    return [
        list(column) for column in zip(*(r + [""] * (width - len(r)) for r in rows), strict=True)
    ]


def save(rows, path, rng):
    """Write rows as people and their programs do."""
    if rng.random() < 0.3:
        rows = [["Preferences, spring term"], [], *rows, [], []]
    if rng.random() < 0.3:
        rows = [["", *(f" {cell} " for cell in row)] for row in rows]
    if rng.random() < 0.15:
        book = Workbook()
        for row in rows:
            book.active.append([int(c) if re.fullmatch(r"[1-9]\d*", c) else c for c in row])
        book.save(path := path.with_suffix(".xlsx"))
        return path
    separator = rng.choice(",;\t")
    if separator == ";":
        rows = [[re.sub(r"(\d)\.(\d)", r"\1,\2", cell) for cell in row] for row in rows]
    text = io.StringIO()
    csv.writer(
        text, delimiter=separator, lineterminator=rng.choice(["\n", "\r\n", "\r"])
    ).writerows(rows)
    path.write_bytes(text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))
    return path


def workbook(path, **sheets):
    book = Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def drawn(rng):
    """Return a style of names, and a market in it: each side's people and lists, and the seats."""
    names = rng.choice(NAMES)
    people = [pool[: rng.randint(3, len(pool))] for pool in names]
    lists = [
        {name: rng.sample(others, rng.randint(1, len(others))) for name in own}
        for own, others in (people, people[::-1])
    ]
    return names, people, lists, {name: rng.randint(0, 3) for name in people[1]}
