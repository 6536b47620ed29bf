"""One stage of top trading cycles as a piece of HTML, laid out as `frames.py` lays out a round."""

from html import escape

from market.errors import counted, joined, plain
from market.mechanisms.schools import open_schools
from market.presentation.plots.frames import frame, panel, pictures, totals
from market.presentation.plots.moments import drawable
from market.presentation.plots.pointing import pointing_key, stage_figure, stage_panel
from market.presentation.plots.stages import Stage, Stages
from market.presentation.text.mechanism_steps import ttc_ending, ttc_step_lines
from market.presentation.text.round_html import list_row, lists_key, side_table
from market.problem.market import Market

_MOST_LISTED = 200  # people who point, or pairs
_ARROW = "\N{NO-BREAK SPACE}→ "
_LISTS_KEY = {"pointed": "points here", "cycle": "in a cycle", "final": "placed", "out": "gone"}


def ttc_frame(stages: Stages, number: int) -> str:
    """Return who points to whom, the lists, and the step in words."""
    market = stages.market
    stage = stages.at(number)
    lines = _lines(stages, number, stage)
    items = "".join(f"<li>{escape(plain(line))}</li>" for line in lines)
    words = f'<div class="messages steps"><div><ul>{items}</ul></div></div>'
    description = f"The market in {stages.title(number)}"
    if not drawable(market):
        return frame(totals(stage_figure(stages, number), description), words)
    picture = panel(stage_panel(stages, number), description, stages.title(number), "inherit")
    return frame(pictures([picture], pointing_key(market)) + _lists(market, stage), words)


def _lines(stages: Stages, number: int, stage: Stage) -> list[str]:
    students, schools = stages.market.sides()
    if number == 0:
        return [
            f"In each step, the {students.label} and the {schools.label} point to their first "
            "choice among those that are left.",
            f"The {students.label} in a cycle get what they point to, and leave.",
        ]
    if number == stages.last:
        return [ttc_ending(stages.market), *_outcome_lines(stages.market, stage)]
    step = stage.step
    if len(step.leaving) + len(step.students) + len(step.schools) > _MOST_LISTED:
        placed = stages.placed_by_step[number - 1]
        cycles = counted(len(step.cycles), "cycle")
        return [f"{placed:,} placed in {cycles}. Too many point to list them."]
    return list(ttc_step_lines(stages.market, step, _ARROW))


def _outcome_lines(market: Market, stage: Stage) -> list[str]:
    students, schools = market.sides()
    if len(stage.placed) > _MOST_LISTED:
        lines = [f"{counted(len(stage.placed), 'pair')}: too many to list."]
    else:
        lines = []
        for student, school in sorted(stage.placed.items()):
            lines.append(f"{students.names[student]} gets {schools.names[school]}")
    unplaced = [name for student, name in enumerate(students) if student not in stage.placed]
    if unplaced:
        lines.append(f"Unplaced: {joined(unplaced)}")
    return lines


def _lists(market: Market, stage: Stage) -> str:
    students, schools = market.sides()
    students_in_cycle = set()
    schools_in_cycle = set()
    for cycle in stage.step.cycles:
        for student, school in cycle:
            students_in_cycle.add(student)
            schools_in_cycle.add(school)
    choices = open_schools(market)

    students_rows = []
    for student, name in enumerate(students):
        marks = {}
        for school in students.row(student).tolist():
            is_closed = school not in choices[student]  # it does not list him
            marks[schools.names[school]] = _mark(
                is_placed=stage.placed.get(student) == school,
                is_target=stage.step.students.get(student) == school,
                in_cycle=student in students_in_cycle,
                is_out=school in stage.schools_out or is_closed,
            )
        students_rows.append(list_row(name, marks, is_gone=student in stage.students_out))

    schools_rows = []
    for school, name in enumerate(schools):
        marks = {}
        for student in schools.row(school).tolist():
            marks[students.names[student]] = _mark(
                is_placed=stage.placed.get(student) == school,
                is_target=stage.step.schools.get(school) == student,
                in_cycle=school in schools_in_cycle,
                is_out=student in stage.students_out,
            )
        schools_rows.append(list_row(name, marks, is_gone=school in stage.schools_out))

    tables = side_table(students, students_rows) + side_table(schools, schools_rows)
    return f'<div class="lists alone"><div>{tables}</div>{lists_key(_LISTS_KEY)}</div>'


def _mark(*, is_placed: bool, is_target: bool, in_cycle: bool, is_out: bool) -> str:
    """Return the class of an entry on a list."""
    if is_placed:
        return "final"
    if is_target:
        return "cycle" if in_cycle else "pointed"
    return "out" if is_out else ""
