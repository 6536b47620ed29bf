"""The commands for a class: worksheet writes problem sheets, and check marks the answers."""

import json
import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from market.cli.options import Force, Json, Propose, argument, option, split_names
from market.cli.people import Order, serial_order, with_order
from market.cli.source import Source
from market.disk import check_writable
from market.errors import MarketError, counted, plain
from market.files.spreadsheet import matching_type, write_table
from market.mechanisms.assign import check_mechanism, outcome_of
from market.problem.market import Market
from market.problem.matching import Matching
from market.progress import to_stderr

if TYPE_CHECKING:
    from market.coursework.verdicts import Marker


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
        str,
        option(
            "--format", "The kind of document; html has a form to fill in.", "markdown|latex|html"
        ),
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
    from market.coursework.roll import read_names
    from market.coursework.worksheet import numbered_students, write_worksheets

    if students is not None and names is not None:
        raise MarketError("Give --students or --names, not both.")
    if names is not None:
        people = read_names(names, encoding)
    elif students is not None:
        people = numbered_students(students)
    else:
        people = numbered_students(_USUAL_STUDENTS)
    plan = make_plan(split_names(questions or []), size, schools, houses, several)
    title = title or ("Stable matching" if plan.is_standard else "Matching markets")
    write_worksheets(people, out, plan, form=form, title=title, seed=seed, overwrite=force)
    to_stderr(
        f"Wrote {counted(len(people), 'sheet')} to {plain(out)}, with seed {seed}. To mark a "
        f"folder or a zip of answers: market check {plain(out)} ANSWERS --out marks.csv"
    )


def check(
    source: Source,
    matching: Annotated[str | None, argument("MATCHING")] = None,
    expect: Annotated[
        str | None,
        option("--expect", "Ask instead if it is this mechanism's outcome.", "MECHANISM"),
    ] = None,
    propose: Propose = "men",
    order: Order = None,
    out: Annotated[
        Path | None, option("--out", "Save a folder's marks, as CSV or xlsx.", "FILE")
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Test a matching for stability and efficiency, or mark a class. Exits with 1 if one fails.

    MATCHING is a file with a table or a list of pairs, or a folder of such files.

    If INPUT is a folder from `market worksheet`, every question on its sheets is marked. MATCHING
    is then a folder, a zip, a table of responses or one student's file.
    """
    from market.coursework.folder import is_worksheet
    from market.coursework.gradebook import grade_matchings, grade_worksheet

    if matching is None:
        matching = source.take_spare_argument()
    if matching is None:
        raise MarketError("Give the market, then the matching: market check INPUT MATCHING.")
    if expect is not None:
        expect = check_mechanism(expect)
    if propose != "men" and expect not in ("da", "ada"):
        raise MarketError("--propose is only for --expect da or ada.")
    answers = Path(matching)
    has_worksheet = source.input is not None and is_worksheet(Path(source.input))
    if out and not has_worksheet and not os.path.isdir(answers):
        raise MarketError(f"--out saves the marks of a folder, and {plain(answers)} is not one.")
    if out:
        _check_out(out, answers, force)

    if source.input and has_worksheet:
        if expect or order:
            markets = plain(Path(source.input, "markets"))
            raise MarketError(f"A worksheet has its own questions. For --expect, give {markets}.")
        book = grade_worksheet(Path(source.input), answers, source.encoding)
    elif os.path.isdir(answers):
        book = grade_matchings(_marker(source, expect, propose, order), answers)
    else:
        verdict = _marker(source, expect, propose, order).judge(answers, quiet=False)
        print(json.dumps(verdict.findings) if as_json else verdict)
        raise typer.Exit(0 if verdict.passed else 1)

    if out:
        write_table(out, book.saved, title="marks", overwrite=force)
        to_stderr(f"Saved the marks to {plain(out)}")
    print(json.dumps(book.findings) if as_json else book)
    raise typer.Exit(0 if book.all_passed else 1)


def _marker(source: Source, expect: str | None, propose: str, order: str | None) -> "Marker":
    from market.coursework.verdicts import Marker

    def load(name: str | None) -> Market:
        market = replace(source, input=name).load()
        return with_order(market, order, is_for_serial=expect == "serial")

    def run_mechanism(market: Market, mechanism: str) -> Matching:
        students_in_order = serial_order(market, order, mechanism)
        return outcome_of(market, mechanism, propose, students_in_order, source.seed)

    # Whoever made the matching never saw our lottery, so ties stand unless a rule is named.
    ties_stand = source.ties is None
    return Marker(source.input, load, expect, run_mechanism, ties_stand, source.encoding)


def _check_out(out: Path, answers: Path, force: bool) -> None:
    """Refuse an --out that could not be saved, before the work."""
    if answers.resolve() == out.resolve():
        raise MarketError(f"{plain(out)} has the answers. Save the marks under another name.")
    if answers.resolve() in out.resolve().parents:
        raise MarketError(
            "Save the marks outside the folder of answers, or they will count as one."
        )
    check_writable(out, force)
    matching_type(out)  # refuses an unknown ending
