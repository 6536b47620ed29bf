"""The mechanisms that send no messages, told step by step.

An outcome keeps no steps, so each account runs its mechanism again. For another mechanism, write a
function that yields its lines, and name it in `step_lines`.
"""

from collections.abc import Iterable, Iterator

from market.errors import joined, plain
from market.mechanisms import eada, serial, ttc
from market.mechanisms.least_rank import LEAST_RANK, score
from market.mechanisms.schools import Assignment, open_schools
from market.problem.market import Market
from market.problem.side import Side
from market.simulation.machinery.specs import policy_label
from market.stability.blocking import tied_ranks


def step_lines(outcome: Assignment) -> Iterator[str]:
    """Yield the account of how a mechanism reached its outcome."""
    accounts = {
        "serial": _serial_lines,
        "ttc": _ttc_lines,
        "eada": _eada_lines,
        LEAST_RANK: _least_rank_lines,
    }
    account = accounts[outcome.mechanism]
    for line in account(outcome):
        yield plain(line)


def _serial_lines(outcome: Assignment) -> Iterator[str]:
    students, schools = outcome.market.sides()
    if outcome.run_seed is None:
        yield "Serial dictatorship, in the order given"
    else:
        yield f"Serial dictatorship, in the order drawn with seed {outcome.run_seed}"
    order = [students.position(name) for name in outcome.order]
    turns = serial.turns(open_schools(outcome.market), schools.capacities, order)
    for number, turn in enumerate(turns, 1):
        deed = "gets nothing" if turn.school is None else f"takes {schools.names[turn.school]}"
        line = f"  {number}. {students.names[turn.student]} {deed}"
        if turn.full_schools:
            verb = "is" if len(turn.full_schools) == 1 else "are"
            line += f" ({_names(schools, turn.full_schools)} {verb} full)"
        yield line


def _ttc_lines(outcome: Assignment) -> Iterator[str]:
    for number, step in enumerate(ttc.steps(outcome.market), 1):
        yield f"TTC, step {number}"
        for line in ttc_step_lines(outcome.market, step):
            yield f"  {line}"
        yield ""
    yield ttc_ending(outcome.market)


def ttc_step_lines(market: Market, step: ttc.Step, arrow: str = " -> ") -> Iterator[str]:
    """Yield who drops out in one step of TTC, who points to whom, and the cycles."""
    students, schools = market.sides()
    if step.leaving:
        yield f"No {schools.label} are left for {_names(students, step.leaving)}"
    if step.students:
        yield f"{students.label} point: {pointers_text(students, step.students, arrow)}"
    if step.schools:
        yield f"{schools.label} point: {pointers_text(schools, step.schools, arrow)}"
    for cycle in step.cycles:
        yield _cycle_line(students, cycle, arrow)


def ttc_ending(market: Market) -> str:
    """Return why TTC stops."""
    return f"Everybody is placed, or has no {market.women.label} left."


def pointers_text(side: Side, targets: dict[int, int], arrow: str) -> str:
    """Return such as "al -> xi, bo -> yo"."""
    arrows = []
    for person, target in sorted(targets.items()):
        arrows.append(f"{side.names[person]}{arrow}{side.others[target]}")
    return ", ".join(arrows)


def ring_text(students: Side, cycle: ttc.Cycle, arrow: str) -> str:
    """Return such as "al -> xi -> al"."""
    ring = []
    for student, school in cycle:
        ring += [str(students.names[student]), str(students.others[school])]
    return arrow.join([*ring, ring[0]])


def _cycle_line(students: Side, cycle: ttc.Cycle, arrow: str) -> str:
    """Return a line such as "Cycle al -> xi -> al: al gets xi"."""
    gains = []
    for student, school in cycle:
        gains.append(f"{students.names[student]} gets {students.others[school]}")
    return f"Cycle {ring_text(students, cycle, arrow)}: {joined(gains, most=len(gains))}"


def _eada_lines(outcome: Assignment) -> Iterator[str]:
    students, schools = outcome.market.sides()
    for number, rerun in enumerate(eada.reruns(outcome.market, outcome.policy), 1):
        yield f"EADA, run {number}"
        pairs = ", ".join(f"{student}-{school}" for student, school in rerun.result.pairs)
        yield f"  {policy_label(outcome.policy)} on those who remain gives {pairs or 'no pairs'}"
        unplaced = rerun.unplaced_students.tolist()
        if unplaced:
            yield f"  Settled with no school: {_names(students, unplaced)}"
        settled_students = rerun.settled_pairs[:, 0]
        their_schools = rerun.settled_pairs[:, 1]
        for school in rerun.settled_schools.tolist():
            its_students = settled_students[their_schools == school].tolist()
            kept = _names(students, its_students) or "nobody"
            yield f"  Nobody left would rather have {schools.names[school]}: settled with {kept}"
        yield ""
    yield "Everybody is settled."


def _least_rank_lines(outcome: Assignment) -> Iterator[str]:
    yield "The least total rank has no steps: a linear programme places everybody at once"
    ranks = tied_ranks(outcome, "men").tolist()
    for (student, school), rank in zip(outcome.pairs, ranks, strict=True):
        yield f"  {student} gets {school} (choice {rank})"
    for student in outcome.unmatched["men"]:
        yield f"  {student} gets nothing"
    placed, total = score(outcome)
    yield f"No matching places more than {placed:,}, or as many at a total rank below {total:,}."
    yield f"If several are as good, a lottery picks one (seed {outcome.run_seed})."


def _names(side: Side, people: Iterable[int]) -> str:
    """Return "al, bo and cy" for the people at these positions, however many there are."""
    names = [side.names[person] for person in people]
    return joined(names, most=len(names))
