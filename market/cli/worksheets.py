"""The command that writes problem sheets."""

import re
from pathlib import Path
from typing import Annotated

from market.cli.options import Force, option, split_names
from market.disk import read_bytes
from market.errors import MarketError, counted, plain, quoted
from market.files.decoding import decode
from market.progress import to_stderr

_USUAL_STUDENTS = 10
_QUESTIONS_HELP = (
    "Any of da, da-women, ada, stable, boston, ttc, efficient, lie and wages. The sheets are then "
    "equally hard."
)


def worksheet(
    out: Annotated[Path, option("--out", "The folder to write to.", "FOLDER")] = Path("worksheets"),
    students: Annotated[
        int | None, option("--students", f"How many. Default: {_USUAL_STUDENTS}.", "N")
    ] = None,
    names: Annotated[
        Path | None, option("--names", "Or their names, one to a line.", "FILE")
    ] = None,
    questions: Annotated[list[str] | None, option("--questions", _QUESTIONS_HELP, "NAMES")] = None,
    size: Annotated[int, option("--size", "Men, students or owners: 3 to 8.", "N")] = 4,
    schools: Annotated[
        int | None, option("--schools", "Share the seats among N schools.", "N")
    ] = None,
    houses: Annotated[bool, option("--houses", "Have houses with owners.")] = False,
    several: Annotated[bool, option("--several-stable", "Have several stable matchings.")] = False,
    form: Annotated[
        str, option("--format", "The kind of document.", "markdown|latex")
    ] = "markdown",
    title: Annotated[str, option("--title", "Heads every sheet.", "TEXT")] = "",
    seed: Annotated[int, option("--seed", "Seeds every market.", "N")] = 0,
    encoding: Annotated[
        str | None, option("--encoding", "The code page of --names.", "NAME")
    ] = None,
    force: Force = False,
) -> None:
    """Write a problem sheet for each student, with worked solutions and the market files."""
    from market.coursework.plan import make_plan
    from market.coursework.worksheet import numbered_students, write_worksheets

    if students is not None and names is not None:
        raise MarketError("Give --students or --names, not both.")
    if names is not None:
        people = _read_names(names, encoding)
    elif students is not None:
        people = numbered_students(students)
    else:
        people = numbered_students(_USUAL_STUDENTS)
    plan = make_plan(split_names(questions or []), size, schools, houses, several)
    title = title or ("Stable matching" if plan.is_standard else "Matching markets")
    write_worksheets(people, out, plan, form=form, title=title, seed=seed, overwrite=force)
    to_stderr(
        f"Wrote {counted(len(people), 'sheet')} to {plain(out)}, with seed {seed}. To mark a "
        f"folder of answers: market check {plain(out)} ANSWERS --out marks.csv"
    )


def _read_names(path: Path, encoding: str | None) -> list[str]:
    text = decode(read_bytes(path), plain(path), encoding, to_stderr)
    names = [line.strip() for line in text.splitlines() if line.strip()]
    for name in names:
        is_a_header = re.split("[,;]", name)[0].casefold() in (
            "name",
            "names",
            "student",
            "surname",
        )
        if is_a_header or "@" in name or "\t" in name:
            raise MarketError(
                f"{plain(path)} has the line {quoted(name)}. Give only names, one to a line, with "
                "no header or other columns."
            )
    return names
