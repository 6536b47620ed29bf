"""One round, or one stage of TTC, as a piece of HTML. The replay and the dashboard both show it.

`frame.css` lays it out. All users' text goes through `text/markup.py`.
"""

from importlib.resources import files

import numpy as np

from market.costs.prices import Costs
from market.errors import counted, plain
from market.mechanisms.schools import open_schools
from market.mechanisms.ttc import ttc
from market.presentation.plots.bars import bars
from market.presentation.plots.drawing import (
    Column,
    Line,
    Person,
    box_sample,
    drawing,
    key,
    line_sample,
)
from market.presentation.plots.moments import TOO_LARGE, Moment, drawable, moments, remarks
from market.presentation.plots.pointing import arrows_in_cycles, arrows_of, seats_left
from market.presentation.plots.rounds import graph_key, share_of_the_way
from market.presentation.plots.runs import (
    ARRIVES_LABEL,
    CROSSED_LABEL,
    GONE_LABEL,
    IGNORED_LABEL,
    IN_THE_POST_LABEL,
    KIND_LABELS,
    TO_COME_LABEL,
    WAITING_LABEL,
    colours_of,
)
from market.presentation.plots.stages import Stage, Stages
from market.presentation.plots.totals import sent_by_round
from market.presentation.text.markup import lines_html, name_html, sentence_html
from market.presentation.text.mechanism_steps import ttc_ending, ttc_step_lines
from market.presentation.text.outcome_html import outcome_html, outcome_lines
from market.presentation.text.round_html import (
    counts_table,
    list_row,
    lists_html,
    lists_key,
    messages_html,
    side_table,
)
from market.problem.market import Market
from market.problem.side import Pair, Side
from market.simulation.machinery.specs import policy_label
from market.simulation.records.events import FROM_PROPOSERS, PREEMPTIVE, PROPOSAL
from market.simulation.records.replay import Letter, State
from market.simulation.records.result import Result, seats_are_final

_MOST_LISTED = 200  # people who point
_ARROW = "\N{NO-BREAK SPACE}→ "
_LISTS_KEY = {"pointed": "points here", "cycle": "in a cycle", "final": "placed", "out": "gone"}
_LONGEST_SHORT_NAME = 8


def frame_style() -> str:
    """Return the CSS that frames need."""
    return (files(__package__) / "frame.css").read_text(encoding="utf-8")


def _frame(market: Market, pictures: str, words: str, below: str) -> str:
    """Return the pictures over the lists or the counts, with the words beside them."""
    longest = 0
    if drawable(market):
        longest = max((len(plain(name)) for name in [*market.men, *market.women]), default=0)
    names = "long-names" if longest > _LONGEST_SHORT_NAME else "short-names"
    parts = f'<div class="board">{pictures}</div><div class="words">{words}</div>{below}'
    return f'<div class="frame"><div class="{names}">{parts}</div></div>'


def _pictures(panels: list[str], samples: dict[str, str]) -> str:
    return f'<div class="pictures">{"".join(panels)}</div>{key(samples)}'


def _totals(panels: list[str], samples: dict[str, str]) -> str:
    """Return the charts that stand in for the drawings of a large market, under the reason."""
    return f'<div class="totals"><p>{TOO_LARGE}</p>{_pictures(panels, samples)}</div>'


def _panel(heading: str, colour: str, picture: str) -> str:
    return f'<figure><figcaption style="color: {colour}">{heading}</figcaption>{picture}</figure>'


def _column(market: Market, side: Side, notes: list[str], marks: list[str]) -> Column:
    people = []
    for name, note, mark in zip(side, notes, marks, strict=True):
        people.append(Person(name, sentence_html(note, market), mark))
    return Column(side.label, people)


# One round of some runs


def round_frame(results: list[Result], number: int, costs: Costs | None) -> str:
    """Return the graph, the lists, the messages and the counts. After the last is the outcome."""
    market = results[0].market
    if number > max(result.rounds for result in results):
        words = outcome_html(results)
    else:
        words = messages_html(results, number)
    counts = counts_table(results, number, costs)
    if not drawable(market):
        return _frame(market, _messages_by_round(results, number), words, below=counts)

    panels = []
    for result, moment in zip(results, moments(results, number), strict=True):
        panels.append(_panel(_heading(result, moment), moment.colour, _graph(result, moment.state)))
    samples = _samples()
    labels = [str(entry.get_label()) for entry in graph_key(results)]
    pictures = _pictures(panels, {label: samples[label] for label in labels})
    lists = "" if market.has_wages else lists_html(results, number)
    return _frame(market, pictures, words + counts, below=lists)


def _heading(result: Result, moment: Moment) -> str:
    when = moment.when.replace("\n", ", ")
    return f"{name_html(policy_label(result.name))}, {when}"


def _graph(result: Result, state: State) -> str:
    market = result.market
    proposers, receivers = market.sides(result.propose)
    held = "final" if seats_are_final(result) else "held"

    def between(pair: Pair, mark: str) -> Line:
        return Line(proposers.position(pair[0]), receivers.position(pair[1]), mark)

    lines = [between(pair, held)._replace(is_band=True) for pair in state.held]
    lines += [between(each.pair, "waiting")._replace(is_band=True) for each in state.waiting]
    letters = state.arrived + state.in_the_post
    letters.sort(key=lambda letter: letter.kind != PREEMPTIVE)  # they are many, so lie underneath
    for letter in letters:
        is_slow = letter.due > letter.sent
        arrow = between(letter.pair, _letter_mark(letter))._replace(
            leftwards=letter.kind not in FROM_PROPOSERS,
            envelope_at=share_of_the_way(letter, state.round) if is_slow else None,
        )
        lines.append(arrow)

    left = _column(market, proposers, remarks(market, proposers), _marks(proposers, state, True))
    right = _column(market, receivers, remarks(market, receivers), _marks(receivers, state, False))
    return drawing(left, right, lines)


def _letter_mark(letter: Letter) -> str:
    mark = letter.kind
    if letter.ignores:
        mark = "ignored"
    elif letter.kind == PROPOSAL and letter.crosses:
        mark = "crossed"
    return mark if letter.arrived else f"{mark} posted"


def _marks(side: Side, state: State, proposing: bool) -> list[str]:
    """Return how each person of a side is drawn."""
    paired = {man if proposing else woman for man, woman in state.held}
    marks = []
    for name in side:
        if state.has_left(name, proposing):
            marks.append("gone")
        elif state.is_to_come(name, proposing):
            marks.append("to-come")
        else:
            marks.append("paired" if name in paired else "")
    return marks


def _samples() -> dict[str, str]:
    """Return a sample for each label that `graph_key` may have."""
    lines = {
        "held": Line(0, 0, "held", is_band=True),
        "final seat": Line(0, 0, "final", is_band=True),
        WAITING_LABEL: Line(0, 0, "waiting", is_band=True),
        IGNORED_LABEL: Line(0, 0, "ignored"),
        CROSSED_LABEL: Line(0, 0, "crossed"),
        IN_THE_POST_LABEL: Line(0, 0, "posted", envelope_at=0.5),
        ARRIVES_LABEL: Line(0, 0, "", envelope_at=0.5),
    }
    for kind, label in KIND_LABELS.items():
        lines[label] = Line(0, 0, kind, leftwards=kind not in FROM_PROPOSERS)
    samples = {label: line_sample(line) for label, line in lines.items()}
    return samples | {GONE_LABEL: box_sample("gone"), TO_COME_LABEL: box_sample("to-come")}


def _messages_by_round(results: list[Result], number: int) -> str:
    counts_by_run = [sent_by_round(result) for result in results]
    last = max(result.rounds for result in results)
    top = max(int(np.max(sum(counts.values()), initial=1)) for counts in counts_by_run)

    panels = []
    samples: dict[str, str] = {}
    for result, colour, counts in zip(results, colours_of(results), counts_by_run, strict=True):
        heading = f"{name_html(policy_label(result.name))}, messages by round"
        chart = bars(counts, "round", number, last, top) + _final_pairs_met(result, number)
        panels.append(_panel(heading, colour, chart))
        samples |= {KIND_LABELS[kind]: f'<i class="sample {kind}"></i>' for kind in counts}
    return _totals(panels, samples)


def _final_pairs_met(result: Result, number: int) -> str:
    if not result.is_over:  # a live run does not know its final pairs yet
        return ""
    shares = [0, *result.final_pairs_by_round]
    return f"<p>{shares[min(number, result.rounds)]:.0%} of the final pairs have met.</p>"


# One stage of top trading cycles, laid out as a round is


def ttc_frame(stages: Stages, number: int) -> str:
    """Return who points to whom, the lists, and the step in words."""
    market = stages.market
    stage = stages.at(number)
    lines = lines_html("", _lines(stages, number, stage), market)
    words = f'<div class="messages steps">{lines}</div>'
    if not drawable(market):
        return _frame(market, _placed_by_step(stages, number), words, below="")

    students, schools = market.sides()
    samples = {
        f"{name_html(students.label)} point": line_sample(Line(0, 0, "points")),
        f"{name_html(schools.label)} point": line_sample(Line(0, 0, "points back", leftwards=True)),
        "in a cycle": line_sample(Line(0, 0, "cycle")),
        "placed": line_sample(Line(0, 0, "final", is_band=True)),
    }
    graph = _pointing(market, stage, is_outcome=number == stages.last)
    pictures = _pictures([_panel(stages.title(number), "inherit", graph)], samples)
    return _frame(market, pictures, words, below=_lists(market, stage))


def _pointing(market: Market, stage: Stage, is_outcome: bool) -> str:
    students, schools = market.sides()
    in_cycles = arrows_in_cycles(stage)
    lines = []
    for link in sorted(arrows_of(stage), key=lambda link: link in in_cycles):
        mark = "cycle" if link in in_cycles else "points"
        if link.leftwards:
            mark += " back"
        lines.append(Line(link.left, link.right, mark, link.leftwards))

    students_marks = [""] * len(students)
    schools_marks = [""] * len(schools)
    if is_outcome:
        for student, school in stage.placed.items():
            lines.append(Line(student, school, "final", is_band=True))
            students_marks[student] = "paired"
            schools_marks[school] = "paired"
    else:
        for student in stage.students_out:
            students_marks[student] = "gone"
        for school in stage.schools_out:
            schools_marks[school] = "gone"
    for link in in_cycles:
        students_marks[link.left] = "cycle"
        schools_marks[link.right] = "cycle"

    left = _column(market, students, remarks(market, students), students_marks)
    right = _column(market, schools, seats_left(market, stage), schools_marks)
    return drawing(left, right, lines)


def _placed_by_step(stages: Stages, number: int) -> str:
    placed = np.array(stages.placed_by_step)
    chart = bars({"cycle": placed}, "step", number, stages.steps, int(placed.max(initial=1)))
    label = f"{name_html(stages.market.men.label)} placed in each step"
    panel = _panel(stages.title(number), "inherit", chart)
    return _totals([panel], {label: '<i class="sample cycle"></i>'})


def _lines(stages: Stages, number: int, stage: Stage) -> list[str]:
    students, schools = stages.market.sides()
    if number == 0:
        return [
            f"In each step, the {students.label} and the {schools.label} point to their first "
            "choice among those that are left.",
            f"The {students.label} in a cycle get what they point to, and leave.",
        ]
    if number == stages.last:
        return [ttc_ending(stages.market), *outcome_lines(ttc(stages.market))]
    step = stage.step
    if len(step.leaving) + len(step.students) + len(step.schools) > _MOST_LISTED:
        placed = stages.placed_by_step[number - 1]
        cycles = counted(len(step.cycles), "cycle")
        return [f"{placed:,} placed in {cycles}. Too many point to list them."]
    return list(ttc_step_lines(stages.market, step, _ARROW))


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
        is_gone = student in stage.students_out
        students_rows.append(list_row(market, students, name, marks, is_gone=is_gone))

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
        schools_rows.append(
            list_row(market, schools, name, marks, is_gone=school in stage.schools_out)
        )

    tables = side_table(students, students_rows) + side_table(schools, schools_rows)
    return f'<div class="lists alone"><div>{tables}</div>{lists_key(_LISTS_KEY)}</div>'


def _mark(*, is_placed: bool, is_target: bool, in_cycle: bool, is_out: bool) -> str:
    """Return the class of an entry on a list."""
    if is_placed:
        return "final"
    if is_target:
        return "cycle" if in_cycle else "pointed"
    return "out" if is_out else ""
