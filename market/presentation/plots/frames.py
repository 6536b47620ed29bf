"""One round, or one stage of TTC, as a piece of HTML. The replay and the dashboard both show it.

`frame.css` lays it out. All users' text is escaped where its markup is built.
"""

import base64
from html import escape
from importlib.resources import files

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from market.costs.prices import Costs
from market.errors import counted, joined, plain
from market.mechanisms.schools import open_schools
from market.presentation.plots.moments import TOO_LARGE, drawable, moments
from market.presentation.plots.pointing import pointing_key, stage_figure, stage_panel
from market.presentation.plots.rounds import graph_key, round_graph, round_panel
from market.presentation.plots.stages import Stage, Stages
from market.presentation.plots.style import render
from market.presentation.plots.totals import messages_by_round
from market.presentation.text.mechanism_steps import ttc_ending, ttc_step_lines
from market.presentation.text.round_html import (
    counts_table,
    list_row,
    lists_html,
    lists_key,
    messages_html,
    side_table,
)
from market.problem.market import Market
from market.simulation.machinery.specs import policy_label
from market.simulation.records.result import Result

_EMS_PER_INCH = 8  # so that a picture's names are a little larger than the page's text
_SAMPLE_SIZE = (0.36, 0.17)  # in inches, of a line in the key

# Drawing a sample takes about as long as drawing a run, and every frame has the same ones.
_samples: dict[str, str] = {}
_MOST_LISTED = 200  # people who point, or pairs
_ARROW = "\N{NO-BREAK SPACE}→ "
_LISTS_KEY = {"pointed": "points here", "cycle": "in a cycle", "final": "placed", "out": "gone"}


def frame_style() -> str:
    """Return the CSS that frames need."""
    return (files(__package__) / "frame.css").read_text(encoding="utf-8")


def round_frame(results: list[Result], number: int, costs: Costs | None) -> str:
    """Return the graph, the lists, the round's messages and the counts so far."""
    words = messages_html(results, number) + counts_table(results, number, costs)
    description = f"The market in round {number}"
    if not drawable(results[0].market):
        return _frame(_totals(_totals_figure(results, number), description), words)

    panels = []
    for result, moment in zip(results, moments(results, number), strict=True):
        figure = round_panel(result, moment, runs_shown=len(results))
        when = moment.when.replace("\n", ", ")
        heading = f"{policy_label(result.name)}, {when}"
        panels.append(_panel(figure, description, heading, moment.colour))
    key = {str(line.get_label()): line for line in graph_key(results)}
    return _frame(_pictures(panels, key) + lists_html(results, number), words)


def _totals_figure(results: list[Result], number: int) -> Figure:
    if all(result.is_over for result in results):
        return round_graph(results, number)
    # The usual totals include the final pairs, which a live run does not know yet.
    return messages_by_round(results, TOO_LARGE)


def _frame(board: str, words: str) -> str:
    """Return the pictures and lists, with the words beside them."""
    inner = f'<div class="board">{board}</div><div class="words">{words}</div>'
    return f'<div class="frame"><div>{inner}</div></div>'


def _pictures(panels: list[str], key: dict[str, Line2D]) -> str:
    """Return some panels over their key. Each is a picture of its own, so a phone stacks them."""
    entries = []
    for label, line in key.items():
        if label not in _samples:
            _samples[label] = _sample(line)
        entries.append(f"<span>{_samples[label]}{escape(plain(label))}</span>")
    return f'<div class="pictures">{"".join(panels)}</div><p class="key">{"".join(entries)}</p>'


def _panel(figure: Figure, description: str, heading: str, colour: str) -> str:
    """Return a picture under its heading, at a size that follows the page's text."""
    width = _EMS_PER_INCH * figure.get_figwidth()
    caption = f'<figcaption style="color: {colour}">{escape(plain(heading))}</figcaption>'
    return f'<figure style="--width: {width:.1f}em">{caption}{_image(figure, description)}</figure>'


def _totals(figure: Figure, description: str) -> str:
    """Return the picture that stands in for the panels of a large market."""
    return f'<div class="totals">{_image(figure, description)}</div>'


def _sample(line: Line2D) -> str:
    figure = Figure(figsize=_SAMPLE_SIZE)
    figure.legend([line], [""], loc="center", frameon=False, handletextpad=0)
    return _image(figure, description="")


def _image(figure: Figure, description: str) -> str:
    """Return a figure as an HTML element that needs no other file."""
    data = base64.b64encode(render(figure, "svg")).decode()
    return f'<img alt="{description}" src="data:image/svg+xml;base64,{data}">'


# One stage of top trading cycles, laid out as a round is


def ttc_frame(stages: Stages, number: int) -> str:
    """Return who points to whom, the lists, and the step in words."""
    market = stages.market
    stage = stages.at(number)
    lines = _lines(stages, number, stage)
    items = "".join(f"<li>{escape(plain(line))}</li>" for line in lines)
    words = f'<div class="messages steps"><div><ul>{items}</ul></div></div>'
    description = f"The market in {stages.title(number)}"
    if not drawable(market):
        return _frame(_totals(stage_figure(stages, number), description), words)
    picture = _panel(stage_panel(stages, number), description, stages.title(number), "inherit")
    return _frame(_pictures([picture], pointing_key(market)) + _lists(market, stage), words)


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
